import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { advance } from '../dist/run/advance.js';
import { assess } from '../dist/run/assess.js';
import { planFit } from '../dist/run/plan.js';
import { runChains } from '../dist/run/schedule.js';
import { resolveSettings } from '../dist/run/settings.js';
import { effectsByTerm, summariseLevels } from '../dist/summary/effects.js';
import { summariseRun } from '../dist/summary/result.js';
import { modelOf, randomDesign, randomSource, simulateResponse } from './support/designs.js';

const columns = randomDesign(1, { rows: 600, factors: { a: { levels: 70 }, b: { levels: 50 } } });
columns.y = simulateResponse(randomSource(1), columns, { intercept: 3, sds: { a: 1, b: 2 }, sigma: 1 }).y;
const model = buildModel(tableFromColumns(columns), modelOf(columns));

/** `before` runs ahead of each stretch, and may delay or fail it. */
async function run(sampler, { before = () => undefined, limits } = {}) {
  const plan = planFit(model, resolveSettings({ seed: 1, ...sampler }), limits);
  const sweeps = plan.pairs.map(() => 0);
  const ended = await runChains(plan, {
    async advance(stretch) {
      await before(stretch);
      expect(stretch.firstSweep).toBe(sweeps[stretch.pair]);
      sweeps[stretch.pair] += stretch.sweeps;
      return advance(plan, stretch);
    },
    assess: (trace) => assess(plan, trace),
  });
  expect(sweeps).toEqual(sweeps.map(() => ended.warmup + ended.trace.draws));
  return { plan, ...ended };
}

test('a pair does not wait for a slower one, and the numbers are the same', async () => {
  let release;
  const firstPairIsDone = new Promise((resolve) => (release = resolve));
  const before = ({ pair, firstDraw, sweeps }) =>
    pair === 1 ? firstPairIsDone : firstDraw !== null && firstDraw + sweeps === 5000 && release();
  expect((await run({ draws: 5000 }, { before })).trace).toEqual((await run({ draws: 5000 })).trace);
});

test('at the time limit the pairs end level, however uneven they were', async () => {
  const before = ({ pair }) => sleep([0, 40, 9][pair]);
  expect((await run({ chains: 6, targetEss: 900_000, maxSeconds: 0.3 }, { before })).ending).toBe('timeLimit');
});

test('a failure is reported once the other pair has stopped', async () => {
  let stretchesOfOther = 0;
  const before = ({ pair }) => (pair ? Promise.reject(new Error('no')) : sleep(30).then(() => stretchesOfOther++));
  await expect(run({}, { before })).rejects.toThrow('no');
  expect(stretchesOfOther).toBe(1);
});

function levelsInSlices({ plan, trace: { draws } }, count) {
  for (let index = 0; index < count; index++) summariseLevels(plan, { draws, index, count });
  return effectsByTerm(plan, draws).flat();
}

test('levels summarised in slices are those summarised at once', async () => {
  const sampler = { chains: 3, draws: 90 };
  expect(levelsInSlices(await run(sampler), 8)).toEqual(levelsInSlices(await run(sampler), 1));
});

test.each([7, 11, 41, 161, 320])('of %d draws, a small budget keeps evenly spaced ones', async (draws) => {
  const sampler = { chains: 3, draws };
  const thinned = await run(sampler, { limits: { drawBudgetBytes: 15_000 } });
  const { stride, perChain } = summariseRun(thinned.plan, thinned).keptDraws;
  expect(perChain).toBeLessThanOrEqual(10);
  const [all] = levelsInSlices(await run(sampler), 1);
  expect(levelsInSlices(thinned, 1)[0].draws).toEqual(all.draws.filter((_, index) => (index % draws) % stride === 0));
});
