// Random arguments for the kernels of curves.
import { CURVE_LENGTH, knotAt, KNOTS } from '../../dist/kernels/curves.js';
import { curveKernels } from '../../dist/kernels/plain/curves.js';
import { levelRows } from './row-arguments.js';

/** Values and slopes of a wave. The quickest waves are too quick for a piece. */
function wave({ arena, random }, rate) {
  const phases = [random.normal(), random.normal()];
  const sampled = (of) =>
    arena.doublesFrom(Array.from({ length: 2 * KNOTS }, (_, i) => of(rate * knotAt(i >> 1) + phases[i & 1])));
  return [sampled(Math.sin), sampled((x) => rate * Math.cos(x))];
}

/** Three curves, and rows that read them. */
function reading(given, rows) {
  const { arena, random } = given;
  const curves = arena.doubles(3 * CURVE_LENGTH);
  for (let curve = 0; curve < 3; curve++)
    curveKernels.fitCurve(...wave(given, random.uniform()), curves.subarray(curve * CURVE_LENGTH));
  const codes = () => arena.integersFrom(Array.from({ length: rows }, () => random.below(3)));
  const values = () => arena.doublesFrom(Array.from({ length: rows }, random.normal));
  const blend = random.below(2) ? { values: values(), secondCodes: codes(), secondValues: values() } : null;
  return [curves, { codes: codes(), blend }];
}

function plainLevels(given) {
  const { random, signed } = given;
  const { rows, isReal, codes, values } = levelRows(given);
  const lookups = Array.from({ length: 1 + random.below(2) }, () => ({ codes: codes(5), source: signed(5) }));
  const order = random.below(3);
  return {
    levels: { rows, shift: signed(1), effects: signed(), lookups },
    sums: { logLikelihood: signed(), gradient: order > 0 ? signed() : null, curvature: order > 1 ? signed() : null },
    count: isReal.length,
    values,
  };
}

export const CURVE_ARGUMENTS = {
  fitCurve: (given) => [...wave(given, given.random.below(2) ? 1 : 20), given.arena.doubles(CURVE_LENGTH)],
  readCurves(given) {
    const { random, signed, size } = given;
    const order = random.below(3);
    return [
      ...reading(given, size + 2),
      2,
      signed(),
      signed(),
      order > 0 ? signed() : null,
      order > 1 ? signed() : null,
    ];
  },
  sumCurves(given) {
    const { levels, sums, count, values } = plainLevels(given);
    return [levels, sums, values(given.random.uniform), ...reading(given, count)];
  },
  sumStudent(given) {
    const { levels, sums, count } = plainLevels(given);
    return [
      levels,
      sums,
      given.arena.doublesFrom(Array.from({ length: count }, given.random.normal)),
      given.positive(2),
    ];
  },
};
