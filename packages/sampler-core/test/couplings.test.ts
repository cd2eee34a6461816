// Each form of the Gaussian engine's tables, against sums over the rows.
import { expect, test } from 'vitest';
import { tableFromColumns } from '../dist/index.js';
import { simdKernels } from '../dist/kernels/simd.js';
import { buildModel } from '../dist/model/model.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { projectOntoCore, subtractCore, totalLeaves } from '../dist/samplers/gaussian/updates/totals.js';
import { randomSource } from './support/designs.js';

test.each([
  ['one tile', { rows: 3000, users: 300, items: 200 }, [1, 1]],
  ['several tiles', { rows: 120_000, users: 40_000, items: 300 }, [3, 1]],
  ['too few rows a level for tiles', { rows: 80_000, users: 50_000, items: 9000 }, ['transposed', 'table']],
  ['cells of many rows', { rows: 40_000, users: 300, items: 100 }, ['table', 'table']],
])('%s', (_, { rows, users, items }, forms) => {
  const random = randomSource(1);
  const column = (draw) => Array.from({ length: rows }, draw);
  const table = tableFromColumns({
    user: column(() => random.below(users)),
    item: column(() => Math.floor(items * random.uniform() ** 2)),
    y: column(random.normal),
  });
  const model = buildModel(table, { formula: 'y ~ (1 | user) + (1 | item)' });
  const { layout, memory, positionOfLevel } = planFit(model, resolveSettings({ chains: 2 }));
  const chain = { design: layout.design, state: layout.states[0], kernels: simdKernels(memory) };
  const couplings = chain.design.blocks.map((block, index) => block.couplings[1 - index]);
  expect(couplings.map(({ kind, tiles }) => tiles?.tables.length ?? kind)).toEqual(forms);

  for (const { cumulative } of chain.state.blocks) cumulative.set(cumulative.map(random.normal));
  const positionAt = (block, row) => {
    const [{ factor }] = chain.design.blocks[block].tiers;
    return positionOfLevel[factor][model.factors[factor].codes[row]];
  };
  chain.state.blocks.forEach(({ totals }, block) => {
    const other = chain.state.blocks[1 - block].cumulative.slice();
    totalLeaves(chain, block);
    expect(chain.state.blocks[1 - block].cumulative.every((value, i) => value === other[i])).toBe(true);
    const errors = totals.slice();
    for (let row = 0; row < rows; row++)
      for (const lane of [0, 1])
        errors[2 * positionAt(block, row) + lane] -= model.response[row] - other[2 * positionAt(1 - block, row) + lane];
    expect(errors.reduce((worst, error) => Math.max(worst, Math.abs(error)), 0)).toBeLessThan(1e-9);
  });
});

test.each([
  ['y ~ x + (1 | user)', 'dense'],
  ['y ~ (1 | user) + (1 | age) + (1 | hour)', 'counted'],
  ['y ~ x + (1 | user) + (1 | hour)', 'sparse'],
])('in %s the leaves meet the core by a %s table', (formula, kind) => {
  const random = randomSource(2);
  const column = (draw) => Array.from({ length: 4000 }, draw);
  const [user, age, hour] = [500, 4, 24].map((levels) => column(() => random.below(levels)));
  const model = buildModel(tableFromColumns({ user, age, hour, x: column(random.normal), y: column(random.normal) }), {
    formula,
  });
  const { layout, memory, positionOfLevel } = planFit(model, resolveSettings({ chains: 2 }));
  const {
    design,
    states: [state],
  } = layout;
  expect(design.blocks.map(({ coreCross }) => coreCross.kind)).toEqual([kind]);

  const [{ cumulative, totals, projection }] = state.blocks;
  const core = state.core.values;
  for (const vector of [cumulative, core]) vector.set(vector.map(random.normal));
  const chain = { design, state, kernels: simdKernels(memory) };
  subtractCore(chain, 0);
  projectOntoCore(chain, 0);
  const sets = [
    ...model.fixed.sets,
    ...design.core.factors.map(({ factor, start }) => ({ start, codes: model.factors[factor].codes })),
  ];
  model.factors[0].codes.forEach((level, row) => {
    for (const { start, codes, values } of sets) {
      for (const lane of [0, 1]) {
        const [leaf, place] = [2 * positionOfLevel[0][level] + lane, 2 * (start + (codes?.[row] ?? 0)) + lane];
        totals[leaf] += (values?.[row] ?? 1) * core[place];
        projection[place] -= (values?.[row] ?? 1) * cumulative[leaf];
      }
    }
  });
  expect(Math.max(...[...totals, ...projection].map(Math.abs))).toBeLessThan(1e-9);
});
