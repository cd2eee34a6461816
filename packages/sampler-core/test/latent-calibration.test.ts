import { expect, test } from 'vitest';
import { dot } from '../dist/math/vectors.js';
import { traceLayout } from '../dist/run/trace.js';
import { calibrate } from './support/calibration.js';
import { levels, randomDesign } from './support/designs.js';
import { drawResponse } from './support/responses.js';

const RANK = 2;
const PRIORS = { Intercept: 'normal(0, 0.5)', b: 'normal(0, 0.5)', sd: 'normal(0, 0.7)' };
const DENSE = randomDesign(1, { rows: 60, factors: { user: levels(6), item: levels(5) }, weighted: true });
/** Half of its rows are the only ones of their users. */
const SPARSE = { ...DENSE, user: DENSE.user.map((user, row) => (row % 2 ? user : `lone${row}`)) };
const X = DENSE.w.map((_, row) => Math.sin(row));

/** Draws everything from the prior. The truth is the parameters, and three of the traced predictions. */
function simulator(design, model, { trials } = {}) {
  return (random) => {
    const normals = () => Array.from({ length: RANK }, random.normal);
    const deviation = () => Math.abs(0.7 * random.normal());
    const [intercept, slope, sd] = [0.5 * random.normal(), 0.5 * random.normal(), deviation()];
    // With so few levels the dimensions' shares of their total precision are Dirichlet(1).
    const direction = normals().map(() => 1 / Math.hypot(random.normal(), random.normal()));
    const scales = direction.map((value) => (sd * value) / Math.hypot(...direction));
    const scaled = (vector) => vector.map((value, k) => scales[k] * value);
    const sides = [design.user, design.item].map((column) => {
      const [own, lean] = [deviation(), scaled(normals())];
      const members = [...new Set(column)].map((label) => {
        const vector = normals();
        return [label, { vector, intercept: own * random.normal() + dot(lean, vector) }];
      });
      return { sd: Math.hypot(own, ...lean), members: new Map(members) };
    });
    const predict = (...labels) => {
      const [user, item] = labels.map((label, side) => sides[side].members.get(label));
      return user.intercept + item.intercept + dot(scaled(user.vector), item.vector);
    };
    const sigma = 1 + 0.2 * random.normal();
    const y = X.map((x, row) =>
      drawResponse(random, model, intercept + slope * x + predict(design.user[row], design.item[row]), {
        trials,
        sigma: sigma / Math.sqrt(design.w[row]),
      }),
    );
    const truth = ({ outline, layout, positionOfLevel }, { factors }) => {
      const values = [intercept, slope, sides[0].sd, sides[1].sd, sd, ...(model.family === 'gaussian' ? [sigma] : [])];
      layout.latent.design.probes.slice(0, 3).forEach((positions, probe) => {
        const labels = positions.map((position, side) => factors[side].labels[positionOfLevel[side].indexOf(position)]);
        values[traceLayout(outline).probes + probe] = predict(...labels);
      });
      return values;
    };
    const formula = `y ~ x + latent(user, item, rank = ${RANK})`;
    const columns = { ...design, x: X, y, n: X.map(() => trials ?? 1) };
    return { columns, model: { formula, ...model, priors: { ...PRIORS, ...model.priors } }, truth };
  };
}

const GAUSSIAN = { family: 'gaussian', weights: 'w', priors: { sigma: 'normal(1, 0.2)' } };

test.each([
  ['weighted Gaussian rows', simulator(DENSE, GAUSSIAN)],
  ['Gaussian users with one row', simulator(SPARSE, GAUSSIAN)],
  ['binomial counts', simulator(DENSE, { family: 'binomial', trials: 'n' }, { trials: 4 })],
])('a latent term, its deviation and its predictions are calibrated for %s', (_, simulate) => {
  // The quantities without a truth leave gaps.
  const departures = Object.values(calibrate(simulate, { thinning: 3 }));
  expect(departures.length).toBeGreaterThanOrEqual(8);
  expect(Math.max(...departures)).toBeLessThan(1);
});
