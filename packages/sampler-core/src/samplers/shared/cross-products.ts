// Weighted cross products of designs whose columns come in sets.
import type { Buckets } from '../../math/buckets.js';
import { jointCodes, sumByCode } from '../../math/coded.js';
import { triangle } from '../../math/packed.js';
import { tallyPass } from '../../math/passes.js';
import { weighted } from '../../math/vectors.js';
import type { ColumnSet } from '../../model/covariates/fixed-design.js';
import { bucketPass, SparseBuilder } from './sparse-builder.js';
import type { Sparse } from './sparse.js';

export function widthOf(sets: readonly { width: number }[]): number {
  return sets.reduce((total, { width }) => total + width, 0);
}

/** Cᵀv */
export function crossVector(sets: readonly ColumnSet[], vector: Float64Array): Float64Array {
  const totals = new Float64Array(widthOf(sets));
  for (const { start, width, codes, values } of sets)
    totals.set(sumByCode(vector.length, codes, width, weighted(values, vector)), start);
  return totals;
}

/** CᵀWC as a packed triangle. */
export function gramMatrix(sets: readonly ColumnSet[], weights: Float64Array | null, rows: number): Float64Array {
  const gram = new Float64Array(triangle(widthOf(sets)));
  sets.forEach((set, index) => {
    const entries = weighted(set.values, weights);
    const own = sumByCode(rows, set.codes, set.width, weighted(entries, set.values));
    own.forEach((total, code) => (gram[triangle(set.start + code + 1) - 1] = total));
    for (const { start, width, codes, values } of sets.slice(0, index)) {
      const cells = sumByCode(rows, jointCodes(set.codes, codes, width), set.width * width, weighted(entries, values));
      for (let code = 0; code < set.width; code++)
        gram.set(cells.subarray(code * width, (code + 1) * width), triangle(set.start + code) + start);
    }
  });
  return gram;
}

/** Adds the entries of rows[from] up to rows[to] to the row that is being built. */
function addRows(
  cross: SparseBuilder,
  { start, codes, values }: ColumnSet,
  weights: Float64Array | null,
  rows: Int32Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    const row = rows[i];
    const code = codes ? codes[row] : 0;
    if (code >= 0) cross.add(start + code, (weights ? weights[row] : 1) * (values ? values[row] : 1));
  }
}

/** The same for a narrow set of unweighted indicators. `counts` is zeroed room, with a first place for the code −1. */
function countRows(
  cross: SparseBuilder,
  start: number,
  codes: Int32Array,
  rows: Int32Array,
  from: number,
  to: number,
  counts: Int32Array,
): void {
  for (let i = from; i < to; i++) counts[codes[rows[i]] + 1]++;
  for (let place = 1; place < counts.length; place++) {
    if (counts[place] > 0) cross.add(start + place - 1, counts[place]);
    counts[place] = 0;
  }
}

function crossRun(buckets: Buckets, [sets, weights]: [readonly ColumnSet[], Float64Array | null]): Sparse {
  const { starts } = buckets;
  const levels = starts.length - 1;
  const cross = new SparseBuilder(levels, widthOf(sets), levels * sets.length);
  const counts = sets.map(({ width }) => new Int32Array(width + 1));
  for (let level = 0; level < levels; level++) {
    const from = starts[level];
    const to = starts[level + 1];
    for (let index = 0; index < sets.length && to > from; index++) {
      const set = sets[index];
      if (set.values || weights || set.width > to - from) addRows(cross, set, weights, buckets.rows, from, to);
      else if (set.codes) countRows(cross, set.start, set.codes, buckets.rows, from, to, counts[index]);
      else cross.add(set.start, to - from);
    }
    cross.sortRow();
    cross.endRow();
  }
  return cross.finish();
}

const crossInRuns = bucketPass('crossWithLevels', crossRun);

/** G = ZᵀWC for the factor whose levels are `buckets`, with the columns of each row in ascending order. */
export function crossWithLevels(buckets: Buckets, sets: readonly ColumnSet[], weights: Float64Array | null): Sparse {
  // An intercept needs no row, and a caller may put off sorting them until they are asked for.
  if (!weights && sets.every(({ codes, values }) => !codes && !values)) return crossRun(buckets, [sets, weights]);
  return crossInRuns(buckets, [sets, weights], { width: widthOf(sets), entriesPerRow: sets.length });
}

const tabulate = bucketPass(
  'crossTabulate',
  ({ starts, rows }, [codes, width, weights]: [Int32Array, number, Float64Array | null]) => {
    const buckets = starts.length - 1;
    const table = new SparseBuilder(buckets, width, Math.min(starts[buckets] - starts[0], buckets * width));
    for (let bucket = 0; bucket < buckets; bucket++) {
      for (let i = starts[bucket]; i < starts[bucket + 1]; i++)
        table.add(codes[rows[i]], weights ? weights[rows[i]] : 1);
      table.endRow();
    }
    return table.finish();
  },
);

/** The total weight of the rows in each pair of a bucket and a code. */
export function crossTabulate(
  buckets: Buckets,
  codes: Int32Array,
  width: number,
  weights: Float64Array | null,
): Sparse {
  return tabulate(buckets, [codes, width, weights], { width, entriesPerRow: 1 });
}

const addToCells = tallyPass(
  'addToCells',
  4,
  (
    cells: Float64Array,
    levels: Int32Array,
    codes: Int32Array | null,
    values: Float64Array | null,
    weights: Float64Array | null,
    width: number,
  ): void => {
    for (let row = 0; row < levels.length; row++) {
      const code = codes ? codes[row] : 0;
      if (code >= 0) cells[levels[row] * width + code] += (weights ? weights[row] : 1) * (values ? values[row] : 1);
    }
  },
);

function withoutZeros(cells: Float64Array, rows: number, width: number): Sparse {
  const [starts, columns] = [new Int32Array(rows + 1), new Int32Array(cells.length + 1)];
  let entries = 0;
  for (let row = 0, cell = 0; row < rows; starts[++row] = entries) {
    for (let column = 0; column < width; column++, cell++) {
      columns[entries] = column;
      entries += Number((cells[entries] = cells[cell]) !== 0);
    }
  }
  return { width, starts, columns: columns.subarray(0, entries), values: cells.subarray(0, entries) };
}

/** The same through a dense table, which spares sorting the rows. `sums` has each level's weight. */
export function denseCrossWithLevels(
  factor: { codes: Int32Array },
  sums: Float64Array,
  sets: readonly ColumnSet[],
  weights: Float64Array | null,
): Sparse {
  const width = widthOf(sets);
  const cells = new Float64Array(sums.length * width);
  for (const { start, width: own, codes, values } of sets) {
    const isIntercept = !codes && !values;
    const table = isIntercept
      ? sums
      : addToCells(new Float64Array(sums.length * own), factor.codes, codes, values, weights, own);
    for (let level = 0; level < sums.length; level++)
      for (let code = 0; code < own; code++) cells[level * width + start + code] = table[level * own + code];
  }
  return withoutZeros(cells, sums.length, width);
}
