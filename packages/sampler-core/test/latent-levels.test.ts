// The draws of a level against its conditional, which for equal features is known in closed form.
import { expect, test } from 'vitest';
import { Arena } from '../dist/kernels/arena.js';
import { gramWidth, levelRoomLength, MAX_SINGLE_CONDITION } from '../dist/kernels/latent.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { indices } from '../dist/math/buckets.js';
import { triangle } from '../dist/math/packed.js';
import { createStreams } from '../dist/random/streams.js';
import { average } from './support/statistics.js';

const [RANK, LEVELS] = [3, 20_001];

/** Every level has `count` rows, each saying that `feature` times the sum of its four numbers is `2 · feature`. */
function levelsOf({ count, feature, isSparse, inSingle, levels = LEVELS }) {
  const arena = new Arena();
  const [kernels, [stream]] = [simdKernels(arena.memory), createStreams(arena, 1, 1)];
  const filled = (length, value) => arena.lanes(length).fill(value);
  const table = { rank: RANK, inSingle, values: arena.lanes(gramWidth(RANK)) };
  kernels.tabulate({ first: 0, end: 1 }, filled(RANK + 2, feature), filled(RANK, 1), filled(1, 0), table);
  const rows = {
    rank: RANK,
    starts: arena.integersFrom(indices(levels + 1).map((level) => level * count)),
    codes: arena.integers(levels * count),
    weights: null,
    responses: filled(levels * count, 2),
  };
  const regression = {
    table,
    offsets: filled(levels, 0),
    rootPrecision: filled(1, feature),
    mean: filled(RANK, 0),
    leans: filled(RANK, 0),
    noise: filled(levels * (RANK + 1), 0),
    intercepts: filled(levels, 0),
    vectors: filled(levels * RANK, 0),
  };
  const order = arena.integersFrom(indices(levels));
  const output = { room: arena.lanes(levelRoomLength(RANK)), total: arena.lanes(triangle(RANK + 1)) };
  return (overshoot, cuts = [0, levels]) => {
    kernels.fillNormal(stream, regression.noise);
    for (let part = cuts.length - 1; part > 0; part--) {
      const batch = { order, isSparse, first: cuts[part - 1], end: cuts[part] };
      kernels.drawLevels(rows, batch, { ...regression, overshoot }, output);
    }
    return Array.from(regression.intercepts, (intercept, i) => {
      const [a, b, c] = [0, 1, 2].map((k) => regression.vectors[2 * (RANK * (i >> 1) + k) + (i & 1)]);
      return { seen: (intercept + a + b + c) / 2, unseen: (intercept - a + b - c) / 2 };
    });
  };
}

test.each([true, false])('an overshooting draw keeps the conditional (sparse: %s)', (isSparse) => {
  const draw = levelsOf({ count: 2, feature: 0.7, isSparse, inSingle: true });
  const precision = 1 + 8 * 0.7 ** 2;
  const [before, , after, next] = [0, 0.8, 0.8, 0.8].map((overshoot) => draw(overshoot));
  const standardised = (draws) => draws.map(({ seen }) => (seen - 1 + 1 / precision) * Math.sqrt(precision));
  const error = 4.5 / Math.sqrt(2 * LEVELS);
  for (const z of [standardised(before), standardised(after), after.map(({ unseen }) => unseen)]) {
    expect(Math.abs(average(z))).toBeLessThan(error);
    expect(Math.abs(average(z.map((value) => value ** 2)) - 1)).toBeLessThan(Math.sqrt(2) * error);
    expect(Math.abs(average(z.map((value) => value ** 4)) - 3)).toBeLessThan(Math.sqrt(96) * error);
  }
  const following = standardised(next);
  expect(average(standardised(after).map((value, i) => value * following[i]))).toBeLessThan(-0.6);
});

test.each([
  [2, true],
  [1000, false],
])('at the worst condition that it is used for, single precision is near double (%i rows)', (count, isSparse) => {
  const condition = MAX_SINGLE_CONDITION;
  const feature = Math.sqrt(condition / (4 * count));
  const [single, double] = [true, false].map((inSingle) =>
    levelsOf({ count, feature, isSparse, inSingle, levels: 51 })(0),
  );
  const worst = (part) => Math.max(...single.map((own, i) => Math.abs(own[part] - double[i][part])));
  expect(Math.max(worst('unseen'), worst('seen') * Math.sqrt(condition))).toBeLessThan(0.01);
});

test.each([true, false])('a level is drawn alike however the levels are cut into ranges (sparse: %s)', (isSparse) => {
  const drawn = (cuts) => levelsOf({ count: 3, feature: 1, isSparse, inSingle: true, levels: 41 })(0.8, cuts);
  expect(drawn([0, 7, 8, 30, 41])).toEqual(drawn([0, 41]));
});
