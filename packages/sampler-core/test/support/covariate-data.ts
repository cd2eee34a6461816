// One table with covariates of each kind and a response for each family, and the ways to fit it.
import { fit, tableFromColumns } from '../../dist/index.js';
import { buildModel } from '../../dist/model/model.js';
import { randomDesign, randomSource } from './designs.js';
import { drawResponse } from './responses.js';

const random = randomSource(9);
export const data = randomDesign(9, {
  rows: 300,
  factors: { g: { levels: 45 }, h: { levels: 5 }, k: { levels: 2, within: 'h' } },
  weighted: true,
});
export const column = (draw) => data.g.map((_, row) => draw(row));
data.x = column(() => Math.round(64 * random.normal()) / 64);
data.size = column(() => 1 + random.below(9));
data.sex = column(() => (random.below(2) ? 'M' : 'F'));
data.dose = column(() => [2, 10, 5][random.below(3)]);
const predictor = column(
  (row) => 0.8 * data.x[row] + 0.5 * (data.sex[row] === 'M') + Math.sin(9 * Number(data.g[row].slice(2))),
);
data.y = predictor.map((value) => value + random.normal());
data.hit = predictor.map((value) => drawResponse(random, { family: 'bernoulli' }, value, {}));
data.count = predictor.map((value) => drawResponse(random, { family: 'poisson' }, value, {}));
data.stars = predictor.map((value) =>
  drawResponse(random, { family: 'cumulative' }, value, { thresholds: [-1.5, -0.5, 0.5, 1.5] }),
);

export const tableWith = (changes) => tableFromColumns({ ...data, ...changes });
export const outline = (model, changes) =>
  buildModel(tableWith(changes), typeof model === 'string' ? { formula: model } : model).outline;
export const run = async (model, changes, sampler) =>
  (await fit(tableWith(changes), model, { seed: 1, targetEss: 400, ...sampler })).result;
