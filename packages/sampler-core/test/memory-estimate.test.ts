// The estimate that the limit on memory goes by, against what a plan then takes.
import { expect, test } from 'vitest';
import { tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { checkFeasible } from '../dist/run/feasibility.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { randomSource } from './support/designs.js';

const random = randomSource(1);
const SMALL = '(1 | four) + (1 | twelve) + (1 | twenty)';

function tableOf(rows) {
  const column = (draw) => Array.from({ length: rows }, draw);
  const [four, twelve, twenty, item, clicked] = [4, 12, 20, 200, 2].map((count) => column(() => random.below(count)));
  const user = column(() => Math.floor((rows / 10) * random.uniform() ** 2));
  const [x, y, w] = [random.normal, random.normal, () => 1 + random.uniform()].map(column);
  const [team, label] = [user.map((id) => id >> 1), column(() => `l${random.below(60)}`)];
  return tableFromColumns({ four, twelve, twenty, item, clicked, user, team, label, x, y, w });
}

const TABLES = [tableOf(500), tableOf(20_000)];

test.each([
  { formula: 'y ~ (1 | user) + (1 | item)' },
  { formula: `y ~ ${SMALL}` },
  { formula: `y ~ (1 | user) + ${SMALL}` },
  { formula: `y ~ (1 | user) + (1 | item) + ${SMALL}`, weights: 'w' },
  { formula: `y ~ x + (1 | user) + (1 | team) + ${SMALL}` },
  { formula: `y ~ x + (x | user) + ${SMALL}` },
  { formula: 'y ~ x + (1 | user) + (x | twelve)' },
  { formula: 'y ~ label + (1 | user) + (1 | twenty)' },
  { formula: 'clicked ~ label + (1 | four)', family: 'bernoulli' },
])('$formula takes at most a tenth more than its estimate, and at least a quarter of it', (options) => {
  const settings = resolveSettings({ chains: 4 });
  for (const table of TABLES) {
    const model = buildModel(table, options);
    // The kept draws would hide all else.
    const limits = { drawBudgetBytes: 1 };
    const { latentRoom: last } = planFit(model, settings, limits);
    const within = (share) => () =>
      checkFeasible(model, settings, { ...limits, maxMemoryBytes: share * (last.byteOffset + last.byteLength) });
    expect(within(1 / 1.1)).toThrow(/needs about/);
    expect(within(4)).not.toThrow();
  }
});
