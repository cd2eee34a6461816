import { expect, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { COLUMNS, ENDLESS, MODEL, ROWS } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

inEachMode((mode) => {
  const service = useService(mode);
  const stateOf = async (id) => (await service.http.get(`/v1/fits/${id}`)).body;
  const counts = () =>
    Promise.all(
      ['fits', 'datasets'].map(async (kind) => (await service.http.get(`/v1/${kind}?limit=1000`)).body.items.length),
    );

  test('a fit is accepted, polled and listed', async () => {
    const dataset = await service.http.upload(ROWS);
    const { status, headers, body } = await service.http.post('/v1/fits', {
      dataset: dataset.id,
      model: { response: 'y', factors: ['user', 'item'] },
    });
    expect([status, headers.get('retry-after'), body.status, body.result]).toEqual([202, '1', 'queued', null]);

    const { body: fit } = await service.http.get(headers.get('location'), WAIT);
    expect(fit).toMatchObject({ status: 'succeeded', progress: { fraction: 1 }, error: null });
    expect(fit.result).toMatchObject({
      converged: true,
      rowsUsed: 400,
      rowsDropped: 0,
      model: MODEL,
      sampler: { algorithm: 'auto', chains: 4, seed: body.sampler.seed },
    });
    expect(fit.result.parameters.map(({ name }) => name)).toEqual([
      'b_Intercept',
      'sd_user__Intercept',
      'sd_item__Intercept',
      'sigma',
    ]);
    expect((await service.http.get('/v1/fits?limit=1')).body.items).toEqual([fit]);
    expectProblem(await service.http.post(`/v1/fits/${fit.id}/cancel`), 409, 'job_ended');
  });

  test('the example recovers what it was simulated from', async () => {
    const { status, body } = await service.http.post(
      '/v1/fits',
      (await service.http.get('/v1/examples/fit.json')).body,
      WAIT,
    );
    expect(status).toBe(200);
    [3.2, 0.4, 0.6, 0.25, 0.9].forEach((truth, index) => {
      const { mean, sd } = body.result.parameters[index];
      expect(Math.abs(mean - truth) / sd).toBeLessThan(4);
    });
    expect(await service.http.upload((await service.http.get('/v1/examples/ratings.csv')).body)).toMatchObject({
      rows: 6000,
      warnings: [],
    });
  });

  test('a wait that runs out gives the current state, and a cancel ends the fit for good', async () => {
    const { status, body } = await service.http.post('/v1/fits', ENDLESS, { prefer: 'wait=1' });
    expect([status, body.status]).toEqual([202, 'running']);
    expectProblem(await service.http.get(`/v1/fits/${body.id}/draws`), 409, 'fit_not_ready');
    await expect
      .poll(async () => (await stateOf(body.id)).progress)
      .toMatchObject({ phase: 'warmup', secondsLeft: expect.any(Number) });

    const waiting = service.http.get(`/v1/fits/${body.id}`, WAIT);
    expect((await service.http.post(`/v1/fits/${body.id}/cancel`)).body.status).toBe('canceled');
    expect((await waiting).body).toMatchObject({ status: 'canceled', result: null });
    expect((await service.http.post(`/v1/fits/${body.id}/cancel`)).status).toBe(200);
  });

  test('deleting a running fit frees its place, and a waiting one keeps its deleted dataset', async () => {
    const { body: blocker } = await service.http.post('/v1/fits', ENDLESS, { prefer: 'wait=1' });
    const dataset = await service.http.upload(ROWS);
    const { body: waiting } = await service.http.post('/v1/fits', {
      dataset: dataset.id,
      model: MODEL,
      sampler: { algorithm: 'collapsed', targetEss: 15_000, maxSeconds: 0.2 },
    });
    await service.http.send('DELETE', `/v1/datasets/${dataset.id}`);
    // A small fit passes both.
    await service.http.fit({ data: ROWS, model: MODEL });
    expect((await stateOf(waiting.id)).status).toBe('queued');

    expect((await service.http.send('DELETE', `/v1/fits/${blocker.id}`)).status).toBe(204);
    expect((await service.http.get(`/v1/fits/${waiting.id}`, WAIT)).body.result.rowsUsed).toBe(400);
    expectProblem(await service.http.get(`/v1/fits/${blocker.id}`), 404, 'not_found');
    expectProblem(await service.http.get(`/v1/datasets/${blocker.dataset}`), 404, 'not_found');
  });

  test('events follow a fit to its end', async () => {
    const { body } = await service.http.post('/v1/fits', {
      data: ROWS,
      model: MODEL,
      sampler: { chains: 2, warmup: 40_000, draws: 100 },
    });
    const { headers, body: stream } = await service.http.get(`/v1/fits/${body.id}/events`);
    expect(headers.get('content-type')).toBe('text/event-stream');
    const events = [...stream.matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data));
    const fractions = events.map(({ progress }) => progress.fraction);
    expect(fractions).toEqual(fractions.toSorted((left, right) => left - right));
    expect(fractions.some((fraction) => fraction > 0 && fraction < 1)).toBe(true);
    expect(events.at(-1)).toEqual(await stateOf(body.id));
    expect(events.at(-1).status).toBe('succeeded');
  });

  test('an Idempotency-Key starts one fit', async () => {
    const [fits, datasets] = await counts();
    const request = { data: ROWS, model: MODEL };
    const answers = await Promise.all(
      [1, 2, 3].map(() => service.http.post('/v1/fits', request, { 'idempotency-key': 'k' })),
    );
    expect(new Set(answers.map(({ body }) => body.id)).size).toBe(1);
    expect(await counts()).toEqual([fits + 1, datasets + 1]);
    expectProblem(
      await service.http.post('/v1/fits', { ...request, sampler: { seed: 2 } }, { 'idempotency-key': 'k' }),
      422,
      'idempotency_key_reused',
    );
  });

  test('inline ids of 19 digits stay whole, and 7 is "7"', async () => {
    const ids = ['9007199254740993001', '9007199254740993002', '7', '"7"', '"007"', '7.0'];
    const body = `{"model": {"formula": "y ~ (1 | id)"}, "data": {"id": [${ids},${ids}], "y": [1,2,3,4,5,6,2,3,5,7,1,3]}}`;
    const fit = await service.http.fit(body);
    const { items } = (await service.http.get(`/v1/fits/${fit.id}/effects/id`)).body;
    expect(items.map(({ level, count }) => `${level}:${count}`)).toEqual([
      '007:2',
      '7:6',
      '9007199254740993001:2',
      '9007199254740993002:2',
    ]);
  });

  test('rows with missing values are counted', async () => {
    const { result } = await service.http.fit({
      data: [...ROWS, { user: 'u', y: 1 }, { user: 'u', item: 'i', y: null }],
      model: MODEL,
    });
    expect(result).toMatchObject({ rowsUsed: 400, rowsDropped: 2, warnings: [{ code: 'rows_dropped' }] });
  });

  test('a fault that shows only in sampling fails the job with a problem', async () => {
    const y = ROWS.map(({ user, item }) => Number(user) + 3 * Number(item));
    const { status, body } = await service.http.post(
      '/v1/fits',
      { data: { ...COLUMNS, y }, model: MODEL, sampler: { maxSeconds: 2 } },
      WAIT,
    );
    expect([status, body.status, body.result]).toEqual([200, 'failed', null]);
    expect(body.error).toMatchObject({ status: 422, detail: expect.stringMatching(/exactly/) });
  });

  const changed = (name, value) => ({ data: { ...COLUMNS, [name]: COLUMNS.y.map(value) } });
  test.each([
    [
      'an unknown column',
      { model: { formula: 'y ~ (1 | users)' } },
      'unknown_column',
      /Did you mean "user"/,
      '/model/formula',
    ],
    ['a formula error', { model: { formula: 'y ~ (1 | user' } }, 'invalid_formula', /position 14/, '/model/formula'],
    [
      'text in the response',
      changed('y', (y, row) => (row === 41 ? 'good' : y)),
      'not_numeric',
      /row 42 holds "good"/,
      '',
    ],
    ['no usable rows', changed('y', () => null), 'no_usable_rows', /400 rows/, '/model'],
    ['a constant response', changed('y', () => 5), 'constant_response', /"y" is 5/, '/model'],
    [
      'a negative weight',
      { ...changed('w', (_, row) => 8 - row), model: { ...MODEL, weights: 'w' } },
      'negative_weight',
      /Row 10/,
      '/model/weights',
    ],
    [
      'an improper posterior',
      { ...changed('item', (_, row) => row % 2), model: { ...MODEL, priors: { sd: 'flat' } } },
      'improper_posterior',
      /"item"/,
      '/model/priors/sd',
    ],
    ['a misspelt field', { sampler: { chain: 2 } }, 'invalid_request', /"chain"/, '/sampler/chain'],
    ['too many chains', { sampler: { chains: 99 } }, 'invalid_sampler', /chains/, '/sampler/chains'],
    ['an unknown dataset', { data: undefined, dataset: 'ds_none' }, 'unknown_dataset', /ds_none/, '/dataset'],
    ['no data', { data: undefined }, 'invalid_request', /either/, '/dataset'],
    ['a nested cell', { data: [{ ...ROWS[0], y: [1] }] }, 'nested_column', /"y".*row 1/, ''],
  ])('%s is refused at submission, and leaves nothing', async (_, change, code, detail, pointer) => {
    const before = await counts();
    const answer = await service.http.post('/v1/fits', { data: COLUMNS, model: MODEL, ...change });
    expectProblem(answer, 422, code, detail);
    expect(answer.body.errors[0].pointer).toBe(pointer);
    expect(await counts()).toEqual(before);
  });

  test('so are broken JSON and unknown routes', async () => {
    expectProblem(await service.http.post('/v1/fits', '{"model":'), 400, 'malformed_json');
    expectProblem(await service.http.get('/v1/fit'), 404, 'not_found');
    expectProblem(await service.http.get('/v1/fits/%E0%A4%A'), 400, 'bad_request');
    expectProblem(await service.http.get(`/v1/fits/${'x'.repeat(3000)}`), 404, 'not_found');
  });
});
