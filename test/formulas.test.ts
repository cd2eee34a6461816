import { expect, test } from 'vitest';
import { numbersOf, ROWS, toCsv } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

const data = ROWS.map((row, index) => ({
  ...row,
  x: 1 + (index % 7),
  plan: ['pro', 'free', 'team'][index % 3],
  day: `2025-03-${10 + (index % 19)}`,
  won: Number(row.y > 3) + (index % 2),
  lost: 1 + (index % 3),
}));
const sampler = { seed: 1, draws: 100 };

inEachMode((mode) => {
  const service = useService(mode);
  const fitOf = (model) => service.http.fit({ data, model, sampler });
  const ask = (fit, kind, body) => service.http.post(`/v1/fits/${fit.id}/${kind}`, body);

  test('a stored fit uses what its expressions learned, and its model repeats it', async () => {
    const model = { formula: 'scale(y) ~ scale(x) + plan + as.numeric(day) + (1 | user)', baselines: { plan: 'pro' } };
    const fit = await fitOf(model);
    const b = Object.fromEntries(fit.result.parameters.map(({ name, mean }) => [name, mean]));
    const centre = data.reduce((total, { x }) => total + x, 0) / data.length;
    const spread = Math.sqrt(data.reduce((total, { x }) => total + (x - centre) ** 2, 0) / (data.length - 1));
    const row = { user: '0.1', x: centre, plan: 'pro', day: '2025-03-10' };
    const rows = [row, { ...row, x: centre + spread }, { ...row, plan: 'free', day: '2025-03-12' }];
    const [base, higher, later] = (await ask(fit, 'predictions', { rows })).body.predictions.map(({ mean }) => mean);
    expect(higher - base).toBeCloseTo(b.b_scalex, 6);
    expect(later - base).toBeCloseTo(b.b_planfree + 2 * b['b_as.numericday'], 6);
    expectProblem(await ask(fit, 'predictions', { rows: [{ ...row, day: 'soon' }] }), 422, 'not_a_time', /Row 1/);

    // Were the response scaled afresh, a shift in it would go unseen.
    const shifted = data.map((own) => ({ ...own, y: own.y + 100 }));
    const dataset = (await service.http.post('/v1/datasets', toCsv(shifted), { 'content-type': 'text/csv' })).body.id;
    expect((await ask(fit, 'evaluations', { dataset })).body.rmse).toBeGreaterThan(50);
    expect(numbersOf((await fitOf(fit.result.model)).result)).toEqual(numbersOf(fit.result));
  });

  test('a prediction from cbind() counts successes in the trials that a row gives, or else in one', async () => {
    const fit = await fitOf({ formula: 'cbind(won, lost) ~ (1 | item)' });
    const rows = [{ item: '0.1' }, { item: '0.1', won: 3, lost: 7 }];
    const [one, ten] = (await ask(fit, 'predictions', { rows })).body.predictions;
    expect(ten.mean).toBeCloseTo(10 * one.mean, 9);
    expect(fit.result.inputs.map(({ column, role }) => `${column} ${role}`)).toEqual([
      'item group',
      'won size',
      'lost size',
    ]);
  });

  test('a fit with no grouping term answers what it can, and refuses questions about levels', async () => {
    const fit = await fitOf({ formula: 'y | weights(lost) ~ x' });
    const get = (path) => service.http.get(`/v1/fits/${fit.id}/${path}`);
    const [intercept, slope] = fit.result.parameters.map(({ mean }) => mean);
    const { predictions } = (await ask(fit, 'predictions', { rows: [{ x: 2 }] })).body;
    expect(predictions[0].mean).toBeCloseTo(intercept + 2 * slope, 6);
    expect(fit.result).toMatchObject({ terms: [], model: { formula: 'y ~ 1 + x', frequencies: 'lost' } });
    for (const answer of [
      await ask(fit, 'evaluations', { dataset: fit.dataset }),
      await get('replications'),
      await get('draws'),
    ])
      expect(answer.status).toBe(200);
    expectProblem(await ask(fit, 'rankings', { factor: 'item' }), 422, 'unknown_factor');
    expectProblem(await ask(fit, 'comparisons', { factor: 'item', levels: ['a', 'b'] }), 422, 'unknown_factor');
    expect((await get('effects/item')).status).toBe(404);
  });
});
