// Most kernels cost several exps and logs for each row. Where rows are many and their responses few, the kernel is run
// only at the knots of a few curves, and each row reads its log density off one of those, or off a blend of two.
import type { Arena } from '../../../kernels/arena.js';
import { knotAt, KNOTS, type CurveRows } from '../../../kernels/curves.js';
import type { Lanes } from '../../../kernels/kernels.js';
import type { RowKernelName } from '../../../kernels/row-kernels.js';
import { lookedUp, picked } from '../../../math/coded.js';
import { distinctRows } from '../../../math/distinct.js';
import { newDoubles, newIntegers } from '../../../math/shared.js';
import type { Cells } from './cells.js';

export interface Curves {
  count: number;
  knots: Lanes;
  /** The row that each curve is for, once for each knot. */
  response: Float64Array;
  sizes: Float64Array;
}

/** A multiple of the log density of a row with this response and size. */
type Part = readonly [multiple: number, response: number, size: number];

const byOutcome = (successes: number, trials: number): Part[] => [
  [successes, 1, 1],
  [trials - successes, 0, 1],
];
const linearFrom = (start: number, value: number): Part[] => [
  [1 - (value - start), start, 0],
  [value - start, start + 1, 0],
];

/** Two parts that add up to a row's log density, and that many rows share. */
const BLENDS: Partial<Record<RowKernelName, (response: number, size: number) => Part[]>> = {
  probit: byOutcome,
  cloglog: byOutcome,
  negbinomial: (count) => linearFrom(0, count),
  zeroInflatedNegbinomial: (count) => linearFrom(Math.min(1, count), count),
  beta: (logOdds) => linearFrom(0, logOdds),
  betaBinomial: (successes, trials) => [
    [1, successes, successes],
    [1, 0, trials - successes],
  ],
};

/** A curve would be no quicker than these. */
const CHEAP_KERNELS: readonly RowKernelName[] = ['poisson', 'gamma', 'student'];
/** With more kinds of row than this, a curve for each no longer stays in the processor's cache. */
const MAX_WHOLE_CURVES = 16;
const MAX_CURVES = 256;
/** Curves are fitted again whenever a parameter moves, which must cost less than a pass saves. */
const CELLS_PER_CURVE = 2 * KNOTS;
/** A multiple magnifies the error of its curve. */
const MAX_MULTIPLE = 1e4;

interface Reading {
  /** The response and the size of each curve. */
  rows: (readonly [number, number])[];
  cells: CurveRows;
}

function wholeCurves({ count, response, sizes }: Cells, most: number): Reading | null {
  const columns = [response, sizes].filter((column) => column !== null);
  const distinct = distinctRows(count, columns, Math.min(most, MAX_WHOLE_CURVES));
  if (!distinct) return null;
  const rows = Array.from(distinct.firsts, (cell) => [response?.[cell] ?? 0, sizes?.[cell] ?? 1] as const);
  return { rows, cells: { codes: distinct.kinds, blend: null } };
}

function blendedCurves({ count, kernel, response, sizes }: Cells, most: number): Reading | null {
  const partsOf = BLENDS[kernel];
  if (!partsOf || !response) return null;
  const { kinds, firsts } = distinctRows(count, sizes ? [response, sizes] : [response]);
  const rows: Reading['rows'] = [];
  const codeOf = new Map<number, Map<number, number>>();
  const terms = [0, 1].map(() => ({ codes: newIntegers(firsts.length), values: newDoubles(firsts.length) }));
  for (let kind = 0; kind < firsts.length; kind++) {
    const parts = partsOf(response[firsts[kind]], sizes ? sizes[firsts[kind]] : 1);
    for (let index = 0; index < terms.length; index++) {
      const [multiple, value, size] = parts[index];
      let bySize = codeOf.get(value);
      if (!bySize) codeOf.set(value, (bySize = new Map<number, number>()));
      let code = bySize.get(size);
      if (code === undefined) bySize.set(size, (code = rows.push([value, size]) - 1));
      if (rows.length > most || Math.abs(multiple) > MAX_MULTIPLE) return null;
      terms[index].codes[kind] = code;
      terms[index].values[kind] = multiple;
    }
  }
  const [{ codes, values }, second] = terms.map((term) => ({
    codes: picked(term.codes, kinds),
    values: lookedUp(term.values, kinds),
  }));
  return { rows, cells: { codes, blend: { values, secondCodes: second.codes, secondValues: second.values } } };
}

/** The curves and how each cell reads them, or null where the kernel itself is quicker. */
export function planCurves(arena: Arena, cells: Cells): { curves: Curves; cells: CurveRows } | null {
  const most = Math.min(MAX_CURVES, Math.floor(cells.count / CELLS_PER_CURVE));
  if (most === 0 || CHEAP_KERNELS.includes(cells.kernel)) return null;
  const reading = wholeCurves(cells, most) ?? blendedCurves(cells, most);
  if (!reading) return null;
  const { rows } = reading;
  const column = (index: number): Float64Array =>
    arena.doublesFrom(Float64Array.from({ length: rows.length * KNOTS }, (_, i) => rows[Math.floor(i / KNOTS)][index]));
  const curves = {
    count: rows.length,
    knots: arena.broadcast(Array.from({ length: KNOTS }, (_, knot) => knotAt(knot))),
    response: column(0),
    sizes: column(1),
  };
  return { curves, cells: reading.cells };
}
