import { expect, test } from 'vitest';
import { tableFromColumns } from '../dist/index.js';
import { buildModel } from '../dist/model/model.js';
import { planFit } from '../dist/run/plan.js';
import { resolveSettings } from '../dist/run/settings.js';
import { logScalePrior, setScale } from '../dist/samplers/shared/scale.js';

/** Whether the sampler could go to this sigma, in standard units, with two rows a user. */
function allows(formula, sigma) {
  const rows = Array.from({ length: 60 }, (_, row) => row);
  const table = tableFromColumns({
    y: rows.map(Math.sin),
    after: rows.map((row) => Number(row >= 30)),
    user: rows.map((row) => row % 30),
  });
  const { residual } = planFit(buildModel(table, { formula }), resolveSettings({ chains: 2 })).layout.states[0];
  setScale(residual, 0, Math.log(sigma));
  return logScalePrior(residual, 0) > -Infinity;
}

test('sigma is kept from where rounding rules, only if the data cannot keep it from there', () => {
  expect(allows('y ~ after + (after | user)', 1e-8)).toBe(false);
  expect(allows('y ~ after + (after | user)', 1e-5)).toBe(true);
  expect(allows('y ~ after + (1 | user)', 1e-8)).toBe(true);
});
