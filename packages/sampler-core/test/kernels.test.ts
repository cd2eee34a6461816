import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Arena } from '../dist/kernels/arena.js';
import { Board } from '../dist/kernels/crew/board.js';
import { createCrewRoom } from '../dist/kernels/crew/crew.js';
import { plainKernels } from '../dist/kernels/plain/index.js';
import { ROWS } from '../dist/kernels/plain/likelihoods.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { triangle } from '../dist/math/packed.js';
import { createStreams } from '../dist/random/streams.js';
import { SparseBuilder } from '../dist/samplers/shared/sparse-builder.js';
import { toGatherTable } from '../dist/samplers/shared/sparse.js';
import { CURVE_ARGUMENTS } from './support/curve-arguments.js';
import { randomSource } from './support/designs.js';
import { LATENT_ARGUMENTS } from './support/latent-arguments.js';
import { likelihoodCase, LIKELIHOODS } from './support/likelihoods.js';
import { ROW_ARGUMENTS, SINGLE_ARGUMENTS } from './support/row-arguments.js';
import { SLOPE_ARGUMENTS } from './support/slope-arguments.js';

/** What a kernel's arguments are made from. Each case is built afresh for every kernel that it is given to. */
function inputs(arena, seed) {
  const random = randomSource(seed);
  const fill = (length, draw) => {
    const vector = arena.lanes(length);
    vector.set(Array.from(vector, draw));
    return vector;
  };
  const size = 1 + random.below(30);
  const signed = (length = size) => fill(length, random.normal);
  const positive = (length = size) => fill(length, () => Math.exp(4 * random.normal()));
  const floats = (length) => {
    const values = arena.uninitialisedFloats(length);
    values.set(Array.from(values, () => Math.round(20 * random.normal()) / 20));
    return values;
  };
  const starts = arena.integersFrom(
    [...Array(size + 1).keys()].filter((i) => i === 0 || i === size || random.below(3) === 0),
  );
  const groups = starts.length - 1;
  const table = (weight) => {
    const builder = new SparseBuilder(size, size);
    for (let row = 0; row < size; row++, builder.endRow())
      for (let n = random.below(10); n > 0; n--) builder.add(random.below(size), weight());
    return toGatherTable(arena, builder.finish());
  };
  const system = () => fill(triangle(size + 1), () => 0.03 * (2 * random.uniform() - 1));
  const ridge = () => fill(size, () => 1 + random.uniform());
  const shrinkage = () => ({ gain: signed(groups), keep: signed(groups), spread: signed(groups) });
  const moments = () =>
    Object.fromEntries(
      ['batch', 'previous', 'sums', 'squares', 'batchSquares', 'stepSquares'].map((name) => [name, signed()]),
    );
  return {
    random,
    arena,
    size,
    signed,
    floats,
    positive,
    starts,
    groups,
    table,
    system,
    ridge,
    shrinkage,
    moments,
    stream: createStreams(arena, seed, 1)[0],
  };
}

function rowTerm({ arena, random, size }) {
  const column = (draw) => Array.from({ length: size + 2 }, draw);
  return {
    column: random.below(2),
    codes: random.below(2) ? arena.integersFrom(column(() => random.below(4))) : null,
    values: random.below(2) ? arena.doublesFrom(column(random.normal)) : null,
  };
}

function likelihoodArguments(given, name) {
  const { arena, random, signed, size } = given;
  const [likelihood, parameters] = likelihoodCase(given, name, size + 2);
  if (['probit', 'cloglog'].includes(name) && random.below(2)) {
    // Yes or no.
    likelihood.sizes = null;
    likelihood.response = arena.doublesFrom(likelihood.response.map((count) => count % 2));
  }
  const predictor = signed();
  predictor.set(predictor.map((value) => 6 * value));
  const derivatives = random.below(4) ? { slopes: signed(), curvatures: signed(), upperSlopes: signed() } : null;
  return [likelihood, 2, parameters, predictor, signed(), derivatives];
}

/** A kernel's name may be followed by that of its case. */
const ARGUMENTS = {
  ...Object.fromEntries(LIKELIHOODS.map((name) => [`likelihood ${name}`, (given) => likelihoodArguments(given, name)])),
  ...ROW_ARGUMENTS,
  ...CURVE_ARGUMENTS,
  ...LATENT_ARGUMENTS,
  gather: ({ table, signed, random }) => [
    table(random.below(2) ? random.normal : () => 1),
    signed(),
    random.below(2) ? signed() : null,
    signed(),
  ],
  gatherShort({ arena, table, signed, random }) {
    const { starts, offsets } = table(() => 1);
    const entries = arena.uninitialisedShorts(offsets.length);
    entries.set(offsets.map((offset) => offset >> 3));
    return [{ starts, entries }, signed(), random.below(2) ? signed() : null, signed()];
  },
  scatter: ({ table, signed }) => [table(() => 1), signed(), signed()],
  pick: ({ arena, size, random, signed }) => [
    arena.integersFrom(Array.from({ length: size }, () => random.below(size))),
    signed(),
    signed(),
  ],
  copy: ({ signed }) => [signed(), signed()],
  multiply: ({ signed }) => [signed(), signed(), signed()],
  scale: ({ signed }) => [signed(1), signed()],
  addScaled: ({ signed, random }) => [signed(), random.normal(), signed(), signed()],
  dot: ({ signed }) => [signed(), signed(), signed(1)],
  addScalar: ({ signed }) => [signed(), signed(1), signed()],
  addMultiple: ({ signed, random }) => [random.normal(), signed(1), signed(), signed()],
  addProducts: ({ signed, random }) => [random.normal(), signed(), signed(), signed()],
  divide: ({ signed, positive }) => [signed(), positive(), signed()],
  inverseRoot: ({ positive }) => [positive()],
  subtractLog: ({ signed, positive }) => [positive(), signed()],
  clamp: ({ signed }) => [0.7, signed()],
  addTerm: (given) => [rowTerm(given), 2, given.signed(5), given.signed(), given.signed()],
  sumTerm: (given) => [rowTerm(given), 2, given.signed(), given.signed(5)],
  shrink: ({ positive, groups, shrinkage }) => [positive(groups), positive(1), positive(1), shrinkage()],
  groupLogLikelihood: ({ starts, positive, groups, signed }) => [
    starts,
    positive(groups),
    positive(groups),
    positive(1),
    positive(1),
    signed(1),
  ],
  scaleGroups: ({ starts, signed, groups }) => [starts, signed(groups), signed(), signed()],
  groupSquares: ({ starts, signed, groups }) => [starts, signed(), signed(groups)],
  shrinkLevels: ({ starts, shrinkage, signed }) => [starts, shrinkage(), signed(), signed()],
  eliminate: ({ size, random, system, ridge, signed }) => [
    size,
    random.below(size + 1),
    system(),
    ridge(),
    system(),
    signed(1),
  ],
  backSubstitute: ({ size, system, signed }) => [size, system(), signed()],
  subtractOuterProducts: ({ arena, starts, size, signed, groups, system }) => [
    { starts, columns: arena.integersFrom([...Array(size).keys()]) },
    signed(),
    signed(groups),
    system(),
  ],
  uniform: ({ stream, random }) => [stream, random.below(2)],
  normal: ({ stream, random }) => [stream, random.below(2)],
  fillNormal: ({ stream, arena }) => [stream, arena.lanes(2000)],
  accumulate: ({ signed, moments }) => [signed(), moments(), signed(2)],
  narrow: ({ signed, arena, size }) => [signed(), arena.uninitialisedFloats(2 * size + 2).fill(0), 2],
  narrowPicked: (given) => [ARGUMENTS.pick(given)[0], ...ARGUMENTS.narrow(given)],
  splitLanes: ({ floats, arena, random, size }) => [
    floats(size + 3),
    2,
    arena.integersFrom(Array.from({ length: 9 }, () => random.below(size))),
    floats(9),
    random.below(2) ? floats(9) : null,
  ],
  countAtMost: ({ floats, size }) => [floats(3 * size), floats(1)[0]],
  interpolateAround: ({ floats, size, random }) => [
    floats(size + 2)
      .fill(-9, 0, 1)
      .fill(9, -1),
    random.normal(),
    0.3,
  ],
  closeBatch: ({ moments, random }) => [moments(), random.below(2) === 0],
  ...SLOPE_ARGUMENTS,
};

const kernelOf = (title) => title.split(' ')[0];

function numbersIn(value) {
  if (typeof value === 'number') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(numbersIn) : [];
}

describe('the SIMD kernels agree with the plain ones', () => {
  const arena = new Arena();
  const { memory } = arena;
  const simd = simdKernels(memory);

  test('every kernel is compared, and every likelihood', () => {
    expect(new Set(Object.keys(ARGUMENTS).map(kernelOf))).toEqual(new Set(Object.keys(plainKernels)));
    expect(new Set(LIKELIHOODS)).toEqual(new Set(Object.keys(ROWS)));
  });

  // Every case puts its arguments at the start of the memory.
  arena.lanes(2 ** 20);
  const room = createCrewRoom(arena, 0);
  const sliced = simdKernels(memory, { room, isEager: true });
  // With helpers on the board, even ones that take nothing, the slices are run in other groups.
  const board = new Board();
  board.close();
  for (let helper = 0; helper < 6; helper++) board.help();
  const regrouped = simdKernels(memory, { room, isEager: true, board: board.buffer });

  test.each(Object.entries(ARGUMENTS))('%s, whole and in slices', (title, makeArguments) => {
    const name = kernelOf(title);
    // Slices draw from streams of their own.
    const ways = ['fillNormal', 'fillUniform'].includes(name) ? [simd] : [simd, sliced];
    const run = (kernels, seed) => {
      const values = makeArguments(inputs(new Arena(memory), seed));
      const returned = kernels[name](...values);
      return numbersIn([returned, values]);
    };
    const property = fc.property(fc.nat(), (seed) => {
      const plain = run(plainKernels, seed);
      for (const fast of ways.map((kernels) => run(kernels, seed))) {
        expect(fast).toHaveLength(plain.length);
        const errors = fast.map((value, i) =>
          Object.is(value, plain[i]) ? 0 : Math.abs(value - plain[i]) / (1 + Math.abs(plain[i])),
        );
        expect(errors.reduce((worst, error) => Math.max(worst, error), 0)).toBeLessThan(
          name in SINGLE_ARGUMENTS ? 2e-6 : 1e-11,
        );
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
    for (const seed of [1, 2, 3, 4]) expect(run(regrouped, seed)).toEqual(run(sliced, seed));
  });

  test('both report a matrix that is not positive definite as NaN', () => {
    for (const kernels of [simd, plainKernels]) {
      const arena = new Arena(memory);
      const out = arena.lanes(1);
      kernels.eliminate(2, 2, arena.broadcast([1, 2, 1, 0, 0, 0]), arena.lanes(2), arena.lanes(6), out);
      expect([...out]).toEqual([NaN, NaN]);
    }
  });
});
