import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { afterAll, expect, test } from 'vitest';
import { advanceWithHelp } from '../dist/fit/helpers.js';
import { tableFromColumns } from '../dist/index.js';
import { Arena } from '../dist/kernels/arena.js';
import { Board } from '../dist/kernels/crew/board.js';
import { createCrewRoom } from '../dist/kernels/crew/crew.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { sum } from '../dist/math/vectors.js';
import { buildModel } from '../dist/model/model.js';
import { createStreams } from '../dist/random/streams.js';
import { advance, kernelsOf } from '../dist/run/advance.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { cutLevels } from '../dist/samplers/shared/parts.js';
import { randomSource } from './support/designs.js';

const HELPER = `
  const { parentPort, workerData } = require('node:worker_threads');
  import(workerData).then(({ helpPair }) =>
    parentPort.on('message', ({ plan, board }) => parentPort.postMessage(helpPair(plan, 0, board) ?? null)));`;
const workerData = new URL('../dist/run/advance.js', import.meta.url).href;
const workers = [0, 1].map(() => new Worker(HELPER, { eval: true, workerData }));
afterAll(() => Promise.all(workers.map((worker) => worker.terminate())));

const random = randomSource(1);
const column = (draw) => Array.from({ length: 60_000 }, draw);
const table = tableFromColumns({
  user: column(() => random.below(12_000)),
  item: column(() => random.below(200)),
  x: column(() => random.below(7)),
  click: column(() => Number(random.below(4) === 0)),
  score: column(random.normal),
});

async function traceWith(model, helpers) {
  const built = buildModel(table, model);
  const asLarge = { ...built, cost: { ...built.cost, secondsPerSweep: 1 } };
  const plan = planFit(asLarge, resolveSettings({ seed: 1, chains: 2 }));
  const board = new Board();
  const ended = workers.slice(0, helpers).map((worker) => {
    worker.postMessage({ plan, board: board.buffer });
    return once(worker, 'message');
  });
  while (helpers && !board.hasHelpers) await new Promise((resolve) => setTimeout(resolve, 1));
  const kernels = kernelsOf(plan, { pair: 0 }, board.buffer);
  advance(plan, { pair: 0, firstSweep: 0, sweeps: 2, firstDraw: null }, kernels);
  const trace = advance(plan, { pair: 0, firstSweep: 2, sweeps: 4, firstDraw: 0 }, kernels);
  board.close();
  await Promise.all(ended);
  return trace;
}

test.each([
  { formula: 'score ~ x + (1 | user) + (1 | item)' },
  { formula: 'score ~ x + (x | user) + (1 | item)' },
  { formula: 'click ~ x + (1 | user) + (1 | item)', family: 'bernoulli' },
  { formula: 'click ~ (1 | user) + (1 | item)', family: 'bernoulli', link: 'probit' },
  { formula: 'score ~ (1 | user) + (1 | item) + latent(user, item, rank = 3)' },
  { formula: 'click ~ (1 | user) + (1 | item) + latent(user, item, rank = 2)', family: 'bernoulli' },
  { formula: 'click ~ x + (x | item)', family: 'bernoulli' },
])('helpers change no number of $formula', async (model) => {
  const alone = await traceWith(model, 0);
  expect(alone.every(Number.isFinite)).toBe(true);
  expect(await traceWith(model, 2)).toEqual(alone);
});

test.each([1, 2, 8, 32])('%d parts hold every level once, however uneven the levels are', (parts) => {
  for (const sizes of [[4], [4, 4000, 4], Array.from({ length: 100 }, (_, level) => 4 * level + 4)]) {
    const starts = Int32Array.from({ length: sizes.length + 1 }, (_, end) => sum(sizes.slice(0, end)));
    const bounds = cutLevels(starts, parts, 2);
    expect(bounds).toHaveLength(parts + 1);
    expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
    expect([bounds[0], bounds[parts]]).toEqual([0, sizes.length]);
    const largest = Math.max(...bounds.slice(1).map((end, part) => starts[end] - starts[bounds[part]]));
    expect(largest).toBeLessThanOrEqual((1.02 * starts.at(-1)) / parts + Math.max(...sizes));
  }
});

test('the slices of a normal vector are standard, and unrelated to each other and to the next call', () => {
  const arena = new Arena();
  const [stream] = createStreams(arena, 1, 1);
  const [first, second, room] = [arena.lanes(2 ** 17), arena.lanes(2 ** 17), createCrewRoom(arena, 0)];
  const kernels = simdKernels(arena.memory, { room });
  for (const target of [first, second]) kernels.fillNormal(stream, target);
  const { length } = first;
  const z = (of) => first.reduce((total, value, i) => total + of(value, i), 0) / Math.sqrt(length);
  const scores = [
    z((value) => value),
    z((value) => (value * value - 1) / Math.SQRT2),
    z((value, i) => value * second[i]),
    ...[1, length / 64, length / 32].map((lag) => z((value, i) => value * first[(i + lag) % length])),
  ];
  expect(Math.max(...scores.map(Math.abs))).toBeLessThan(4);
  expect(new Set([...first, ...second]).size).toBe(2 * length);
});

test('a helper that fails with a slice in hand fails the sweep, and does not hang it', () => {
  const board = new Board();
  const die = () => {
    throw new Error('ended');
  };
  const run = () => {
    expect(() => board.help(die)).toThrow('ended');
    board.abandon();
  };
  expect(() => board.post(0, [], 2, run)).toThrow('A thread failed');
});

test.each([
  [{ threads: 2, idle: 2 }, 1, [1]],
  [{ threads: 2, idle: 2 }, 2, [0, 0]],
  [{ threads: 7, idle: 7 }, 2, [3, 2]],
  [{ threads: 8, idle: 2 }, 1, [1]],
  [{ threads: 8, idle: 0 }, 1, [0]],
])('with %o and %d pairs, they get %o helpers', async (threads, count, expected) => {
  const plan = { pairs: Array(count).fill({ crewRoom: new Float64Array(0) }) };
  const helpers = Array(count).fill(0);
  for (let pair = 0; pair < count; pair++)
    await advanceWithHelp(plan, { pair }, threads, { advance: async () => [], help: async () => helpers[pair]++ });
  expect(helpers).toEqual(expected);
});
