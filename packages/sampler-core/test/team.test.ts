// From half a million rows, passes are cut into parts, which other threads may take.
import { Worker } from 'node:worker_threads';
import { afterAll, describe, expect, test } from 'vitest';
import { fitSteps } from '../dist/fit/steps.js';
import { tableFromColumns } from '../dist/index.js';
import { bucketOfPlace, bucketRows } from '../dist/math/buckets.js';
import { sumByCode } from '../dist/math/coded.js';
import { distinctRows } from '../dist/math/distinct.js';
import { shareable } from '../dist/math/shared.js';
import { withTeam } from '../dist/math/team.js';
import { divided, dot, variance } from '../dist/math/vectors.js';
import { fingerprint } from '../dist/run/chain-state.js';
import { resolveSettings } from '../dist/run/settings.js';
import { randomSource } from './support/designs.js';

const HELPER = `
  const { parentPort, workerData } = require('node:worker_threads');
  import(workerData).then(({ takeParts }) => parentPort.on('message', takeParts));`;
const workerData = new URL('../dist/entries/fit.js', import.meta.url).href;
const workers = [0, 1].map(() => new Worker(HELPER, { eval: true, workerData }));
afterAll(() => Promise.all(workers.map((worker) => worker.terminate())));

/** Its leader starts on a pass only once a helper has. */
function createTeam() {
  const passes = new Set();
  return {
    passes,
    noteShared: () => undefined,
    invite(job) {
      passes.add(job.pass);
      for (const worker of workers) worker.postMessage(job);
      while (Atomics.wait(job.words, 0, 0, 0.2) === 'timed-out');
      return { withdraw: () => undefined, hasFailed: () => false };
    },
  };
}

const ROWS = 500_003;
const random = randomSource(1);
const column = (Kind, draw) => shareable(new Kind(ROWS).map(draw));
const codes = column(Int32Array, () => Math.floor(3000 * random.uniform() ** 2));
const values = column(Float64Array, () => 1000 + random.normal());

describe.each([
  ['alone', () => null],
  ['with a team', createTeam],
])('%s', (_, team) => {
  test('sums are those of plain loops', () => {
    const sums = new Float64Array(3001);
    codes.forEach((code, row) => (sums[code] += values[row]));
    const centre = values.reduce((total, value) => total + value) / ROWS;
    const squares = values.reduce((total, value) => total + (value - centre) ** 2, 0);
    withTeam(team(), () => {
      expect([...sumByCode(ROWS, codes, 3001, values)]).toEqual(Array.from(sums, (own) => expect.closeTo(own, 6)));
      expect(variance(values)).toBeCloseTo(squares / (ROWS - 1), 10);
      expect(dot(values, values) / ROWS).toBeCloseTo(centre ** 2 + squares / ROWS, 6);
    });
  });

  test('a counting sort is stable, and leaves empty buckets empty', () => {
    const { starts, rows } = withTeam(team(), () => bucketRows(codes, 3005));
    const owners = withTeam(team(), () => bucketOfPlace(starts));
    const isAfter = (row, before) => (codes[row] - codes[before] || row - before) > 0;
    expect(rows).toHaveLength(ROWS);
    expect(rows.every((row, i) => codes[row] === owners[i] && (i === 0 || isAfter(row, rows[i - 1])))).toBe(true);
  });

  test('kinds are numbered as they first appear, up to exactly the limit', () => {
    const steps = shareable(values.map((value) => Math.round(20 * value)));
    const [kindOf, firsts] = [new Map(), []];
    const kinds = codes.map((code, row) => {
      const key = 3000 * steps[row] + code;
      if (!kindOf.has(key)) kindOf.set(key, firsts.push(row) - 1);
      return kindOf.get(key);
    });
    withTeam(team(), () => {
      const found = distinctRows(ROWS, [codes, steps], firsts.length);
      expect(found.kinds.every((kind, row) => kind === kinds[row])).toBe(true);
      expect(found.firsts.join()).toBe(firsts.join());
      for (const limit of [firsts.length - 1, firsts.length >> 1, 3])
        expect(distinctRows(ROWS, [codes, steps], limit)).toBeNull();
    });
  });
});

test('a pass that writes to an array which is not shared stays on its own thread', () => {
  const team = createTeam();
  const halves = withTeam(team, () => divided(values, 2, new Float64Array(ROWS)));
  expect(team.passes.size).toBe(0);
  expect(halves.every((half, row) => half === values[row] / 2)).toBe(true);
});

test('a helper that fails with a part in hand fails the pass', () => {
  const invite = ({ words }) => {
    Atomics.add(words, 0, 1);
    return { withdraw: () => undefined, hasFailed: () => true };
  };
  expect(() => withTeam({ ...createTeam(), invite }, () => dot(values, values))).toThrow('A thread failed');
});

const items = column(Int32Array, () => random.below(4000));
const table = tableFromColumns({
  user: codes,
  item: items,
  genre: items.map((item) => item % 9),
  arm: Array.from(codes, () => 'abc'[random.below(3)]),
  x: column(Float64Array, () => random.below(50)),
  y: values,
  click: column(Float64Array, () => Number(random.below(5) === 0)),
  stars: column(Float64Array, () => 1 + random.below(5)),
  count: column(Float64Array, () => random.below(40)),
});
const BOTH = '(1 | user) + (1 | item)';

test.each([
  ['writeEntries', { formula: `y ~ x + arm + ${BOTH} + (1 | genre)` }],
  ['crossTabulate', { formula: `y | weights(stars) ~ ${BOTH}` }],
  ['crossWithLevels', { formula: 'y ~ x + (x | user) + (1 | item)', frequencies: 'stars' }],
  ['findSlots', { formula: `click ~ x + arm + ${BOTH}`, family: 'bernoulli' }],
  ['scatterDoubles', { formula: `count ~ ${BOTH}`, family: 'negbinomial' }],
  ['describeSides', { formula: `stars ~ ${BOTH}`, family: 'cumulative' }],
  ['keepEntries', { formula: `y ~ arm + ${BOTH} + latent(user, item, rank = 2)` }],
  ['numberBuckets', { formula: `click ~ ${BOTH} + latent(user, item, rank = 2)`, family: 'bernoulli' }],
])('a team that shares %s builds the same design, bit for bit, for %j', (pass, model) => {
  const settings = resolveSettings({ seed: 1, chains: 2 });
  const designWith = (team) => {
    const { prepare } = fitSteps({ open: () => ({ table }), keep: () => null }, team);
    return fingerprint(prepare({ model, settings, resources: {} }).plan);
  };
  const team = createTeam();
  expect(designWith(team)).toBe(designWith(null));
  expect([...team.passes]).toContain(pass);
});
