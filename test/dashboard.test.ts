// Means and cross-validations, through the service and its client.
import { Crosshatch } from '@crosshatch/client';
import { beforeAll, expect, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { ENDLESS, MODEL, ROWS } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

const USERS_ONLY = { formula: 'y ~ (1 | user)' };

inEachMode((mode) => {
  const service = useService(mode);
  const compare = (...fits) => service.http.post('/v1/cross-validations', { fits }, WAIT);
  const fitTo = async (rows, model) => service.http.fit({ dataset: (await service.http.upload(rows)).id, model });
  let client, full, partial;
  beforeAll(async () => {
    client = new Crosshatch(service.http.url);
    [full, partial] = [await fitTo(ROWS, MODEL), await fitTo(ROWS, USERS_ONLY)];
  });

  test('poststratifies over another dataset, on a fit and on a named model', async () => {
    const census = ROWS.slice(0, 60).map(({ user, item }, row) => ({ user, item, people: 1 + row, side: row % 2 }));
    const request = { over: (await service.http.upload(census)).id, by: ['side'], weights: 'people' };
    const { items, ...rest } = await client.useFit(full.id).means(request);
    expect(rest).toEqual({ fit: full.id, converged: true, warnings: [], filled: [], contrasts: [] });
    const odd = census.filter(({ side }) => side === 1);
    const { predictions } = await client.useFit(full.id).predict({ rows: odd });
    const total = (valueOf) => odd.reduce((sum, { people }, row) => sum + people * valueOf(row), 0);
    expect(items[1]).toMatchObject({
      at: { side: '1' },
      mean: expect.closeTo(total((row) => predictions[row].mean) / total(() => 1), 9),
    });

    await service.http.put('/v1/models/shop', { dataset: full.dataset, model: MODEL }, WAIT);
    expect((await client.useModel('shop').means(request)).items[1].mean).toBeCloseTo(items[1].mean, 1);
    expect((await client.useModel('shop').means({ set: { item: [] } })).items).toHaveLength(12);
  });

  test('means say when their fit failed a check', async () => {
    const fit = await fitTo(ROWS.with(0, { ...ROWS[0], y: 9999 }), MODEL);
    expect((await client.useFit(fit.id).means({})).warnings.map(({ code }) => code)).toContain('failed_checks');
  });

  test('names what is wrong with a question about means', async () => {
    const ask = (body) => service.http.post(`/v1/fits/${full.id}/means`, body);
    expectProblem(await ask({ over: 'ds_none' }), 422, 'unknown_dataset');
    expectProblem(await ask({ set: { user: Array(40).fill(1), item: Array(40).fill(1) } }), 422, 'question_too_large');
    const lacking = await ask({ over: (await service.http.upload([{ user: 'a', n: 1 }])).id });
    expectProblem(lacking, 422, 'unknown_column', /no column "item"/);
    expect(lacking.body.errors[0].pointer).toBe('/over');
  });

  test('a cross-validation is a job, and puts the right model first', async () => {
    const job = await client.crossValidate({ fits: [partial.id, full.id] });
    const [best, other] = job.result.fits;
    expect(best).toMatchObject({ fit: full.id, elpdDifference: 0, seDifference: 0 });
    expect(other.elpdDifference).toBeLessThan(-5 * other.seDifference);
    expect(best.pLoo).toBeGreaterThan(45);
    expect(best.pLoo).toBeLessThan(62);
    expect((await client.listCrossValidations()).items).toEqual([job]);
    await client.deleteCrossValidation(job.id);
    await expect(client.getCrossValidation(job.id)).rejects.toMatchObject({ status: 404 });
  });

  test('a repeated request gets the same job, and two fits of one model are too close to call', async () => {
    const request = { fits: [full.id, (await fitTo(ROWS, MODEL)).id] };
    const send = () => service.http.post('/v1/cross-validations', request, { ...WAIT, 'idempotency-key': 'once' });
    const { body } = await send();
    expect(body.result.warnings.map(({ code }) => code)).toContain('too_close_to_call');
    expect((await send()).body.id).toBe(body.id);
  });

  test('fits that cannot be compared are refused at once', async () => {
    expectProblem(await compare(full.id, 'fit_none'), 422, 'unknown_fit');
    expectProblem(await compare(full.id, full.id), 422, 'invalid_request', /twice/);
    const refused = await compare(full.id, (await fitTo(ROWS.slice(1), MODEL)).id);
    expectProblem(refused, 422, 'different_rows', /400 rows and 399 rows/);
    expect(refused.body.errors[0].pointer).toBe('/fits/1');
    const { id } = await client.startFit(ENDLESS);
    expectProblem(await compare(id), 409, 'fit_not_ready');
    await client.cancelFit(id);
  });

  test('without its dataset a fit has no scores, and means only over another table', async () => {
    const fit = await fitTo(ROWS, USERS_ONLY);
    await client.deleteDataset(fit.dataset);
    expectProblem(await compare(fit.id), 409, 'dataset_deleted');
    expectProblem(await service.http.post(`/v1/fits/${fit.id}/means`, {}), 409, 'dataset_deleted', /"over"/);
    expect((await client.useFit(fit.id).means({ over: full.dataset, set: { user: [] } })).items).toHaveLength(45);
  });
});
