import { expect, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { COLUMNS, ENDLESS, MODEL, ROWS } from './support/data.js';
import { useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

const service = useService('embedded', {
  CROSSHATCH_MAX_REQUEST_BYTES: '100000',
  CROSSHATCH_MAX_JSON_DEPTH: '5',
  CROSSHATCH_MAX_FORMULA_LENGTH: '50',
  CROSSHATCH_MAX_LEVELS: '60',
  CROSSHATCH_MAX_CHAINS: '8',
  CROSSHATCH_MAX_DRAWS: '1000',
  CROSSHATCH_MAX_FIT_BYTES: '40000000',
  CROSSHATCH_MAX_QUEUE_DEPTH: '1',
  CROSSHATCH_MAX_REQUESTS_PER_SECOND: '30',
});

test.each([
  ['request size', { data: Array(20).fill(ROWS).flat() }, 413, 'payload_too_large', /100000 bytes/],
  ['JSON depth', { model: [[[[[1]]]]] }, 422, 'json_too_deep', /5/],
  [
    'formula size',
    { model: { formula: `${MODEL.formula} + factor(item) + offset(user)` } },
    422,
    'model_too_large',
    /50 characters/,
  ],
  ['levels', { model: { formula: 'y ~ (1 | user:item)' } }, 422, 'model_too_large', /levels, and the limit is 60/],
  ['chains', { sampler: { chains: 9 } }, 422, 'invalid_sampler', /at most 8/],
  ['draws', { sampler: { draws: 251 } }, 422, 'invalid_sampler', /at most 250/],
  ['memory', { sampler: { chains: 1 } }, 422, 'model_too_large', /MiB of memory/],
])('the limit on %s is enforced', async (_, change, status, code, detail) =>
  expectProblem(await service.http.post('/v1/fits', { data: COLUMNS, model: MODEL, ...change }), status, code, detail),
);

test('so are those on queue depth and request rate', async () => {
  const definition = { dataset: (await service.http.upload(ROWS)).id, model: MODEL, sampler: { draws: 20 } };
  await service.http.put('/v1/models/full', definition, WAIT);
  const refit = (key) => service.http.post('/v1/models/full/refits', undefined, { ...WAIT, 'idempotency-key': key });
  const { id } = (await refit('first')).body;
  expect(id).toMatch(/^fit_/);

  expect((await service.http.post('/v1/fits', ENDLESS)).status).toBe(202);
  expect((await refit('first')).body.id).toBe(id);
  expectProblem(await refit('second'), 429, 'queue_full');
  const refused = await service.http.post('/v1/fits', ENDLESS);
  expectProblem(refused, 429, 'queue_full');
  expect(refused.headers.get('retry-after')).toBe('1');
  const answers = await Promise.all(Array.from({ length: 150 }, () => service.http.get('/v1/datasets')));
  expectProblem(
    answers.find(({ status }) => status !== 200),
    429,
    'rate_limited',
  );
  expect((await service.http.get('/healthz')).status).toBe(200);
});
