// A latent term through the service: stored, read back, asked, and carried into a refit.
import { beforeAll, expect, test } from 'vitest';
import { tastes } from '../packages/sampler-core/test/support/tastes.js';
import { WAIT } from '../tools/harness/http.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

const MODEL = { formula: 'y ~ (1 | user) + (1 | item) + latent(user, item, rank = 2)' };
const { train, truth } = tastes(1, { users: 50, items: 30, density: 0.7 });
const ROWS = train.y.map((y, row) => ({ user: train.user[row], item: train.item[row], y }));

inEachMode((mode) => {
  const service = useService(mode, { CROSSHATCH_DRAW_BUDGET_BYTES: String(2 ** 20) });
  let fit;
  const ask = (kind, body) => service.http.post(`/v1/fits/${fit.id}/${kind}`, body);

  beforeAll(async () => {
    fit = await service.http.fit({ data: ROWS, model: MODEL, sampler: { seed: 1, targetEss: 400 } });
  });

  test('the fit converges and passes its checks, and its stored vectors predict', async () => {
    expect(fit.result).toMatchObject({ converged: true, warnings: [] });
    const rows = Array.from({ length: 30 }, (_, item) => ({ user: item, item }));
    const { predictions } = (await ask('predictions', { rows })).body;
    const squares = predictions.map(({ mean }, index) => (mean - truth(index, index)) ** 2);
    expect(Math.sqrt(squares.reduce((total, own) => total + own) / rows.length)).toBeLessThan(0.35);
  });

  test('a twin is like its sibling, and an item is not its own neighbour', async () => {
    const { items } = (await ask('similar', { factor: 'item', level: 0, limit: 100 })).body;
    expect(items).toHaveLength(29);
    expect(items.find(({ level }) => level === '1').similarity).toBeGreaterThan(0.9);
    expectProblem(await ask('similar', { factor: 'item', level: 'none' }), 422, 'unknown_level');
  });

  test('means count the term, whether a side is set or not', async () => {
    const averageFor = async (rows) =>
      (await ask('predictions', { rows })).body.predictions.reduce((total, { mean }) => total + mean / rows.length, 0);
    const [set] = (await ask('means', { set: { item: ['3'] } })).body.items;
    expect(set.mean).toBeCloseTo(await averageFor(ROWS.map(({ user }) => ({ user, item: 3 }))), 6);
    const [group] = (await ask('means', { by: ['user'] })).body.items;
    const own = ROWS.filter(({ user }) => user === String(group.at.user));
    expect(group.mean).toBeCloseTo(await averageFor(own.map(({ user, item }) => ({ user, item }))), 6);
  });

  test('a bad rank and a cross-validation are refused before they are queued', async () => {
    const model = { formula: 'y ~ latent(user, item, rank = 0)' };
    expectProblem(await service.http.post('/v1/fits', { dataset: fit.dataset, model }), 422, 'invalid_formula', /rank/);
    expectProblem(
      await service.http.post('/v1/cross-validations', { fits: [fit.id] }),
      422,
      'unsupported_model',
      /latent/,
    );
  });

  test('a long run fills its draw budget, and its levels come with the parameters of the same iterations', async () => {
    const long = await service.http.fit({ dataset: fit.dataset, model: MODEL, sampler: { seed: 1, draws: 300 } });
    const json = { accept: 'application/json' };
    const draws = async (variables) =>
      (await service.http.get(`/v1/fits/${long.id}/draws?variables=${variables}`, json)).body;
    const [all, joint] = [await draws('sigma'), await draws('sigma,r_user[0,Intercept]')];
    // The budget has room for 266 draws a chain, where every second draw would make 150.
    expect(new Set(joint['.draw']).size).toBe(4 * 266);
    expect(joint.sigma).toEqual(joint['.draw'].map((draw) => all.sigma[draw - 1]));
  });

  test('a refit has the tastes from its first sweep', async () => {
    const { http } = service;
    const define = (sampler) => http.put('/v1/models/tastes', { dataset: fit.dataset, model: MODEL, sampler }, WAIT);
    await define({ seed: 1, targetEss: 400 });
    await define({ seed: 1, warmup: 0, draws: 1 });
    const { body } = await http.post('/v1/models/tastes/refits', undefined, WAIT);
    expect(body.startedFrom).not.toBeNull();
    expect(body.result.parameters.at(-1).median).toBeLessThan(0.8);
  });
});
