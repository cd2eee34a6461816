import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { temporaryDirectory } from '../tools/harness/processes.js';
import { startProcess } from '../tools/harness/service.js';
import { COLUMNS, ENDLESS, MODEL, ROWS } from './support/data.js';
import { expectProblem, useService } from './support/modes.js';

const DASHBOARD = 'https://dashboard.example';

describe('without keys', () => {
  const service = useService('embedded', { CROSSHATCH_CORS_ORIGINS: DASHBOARD });

  test('only loopback is bound', () =>
    expect(startProcess('serve', { HOST: '0.0.0.0', CROSSHATCH_DATA_DIR: temporaryDirectory() })).rejects.toThrow(
      /needs CROSSHATCH_API_KEYS/,
    ));

  test.each([
    [{ host: 'localhost:8080' }, 200],
    [{ host: '[::1]:8080' }, 200],
    [{ host: 'elsewhere.example' }, 403],
    [{ host: '127.0.0.1.elsewhere.example' }, 403],
    [{ host: 'localhost:8080', origin: 'http://localhost:8080' }, 200],
    [{ host: 'localhost:8080', origin: 'http://localhost:3000' }, 403],
    [{ origin: 'null' }, 403],
    [{ origin: DASHBOARD }, 200],
  ])('the headers %j get %d', async (headers, status) => {
    const [response] = await once(request(`${service.http.url}/v1/fits`, { headers }).end(), 'response');
    expect(response.resume().statusCode).toBe(status);
    expect(response.headers['access-control-allow-origin']).toBe(headers.origin === DASHBOARD ? DASHBOARD : undefined);
  });
});

describe('with keys', () => {
  const [WRITER, READER] = ['writer-key-one', 'reader-key-two'];
  const service = useService('embedded', {
    CROSSHATCH_API_KEYS: `spare, ${WRITER}`,
    CROSSHATCH_READ_ONLY_API_KEYS: READER,
    CROSSHATCH_CORS_ORIGINS: DASHBOARD,
    CROSSHATCH_LOG_LEVEL: 'debug',
  });
  const as = (key) => ({ authorization: `Bearer ${key}`, prefer: 'wait=60' });

  test('every route of the API needs one, and a reader changes nothing', async () => {
    const { body: document } = await service.http.get('/openapi.yaml');
    const routes = [...document.matchAll(/^ {2}(\/(?:v1\/(?!examples)|metrics)\S*):\n((?: {4}.*\n)+)/gm)].flatMap(
      ([, path, operations]) =>
        [...operations.matchAll(/^ {4}(get|post|put|delete):/gm)].map(([, method]) => [
          method.toUpperCase(),
          path.replace(/\{\w+\}/g, 'x'),
        ]),
    );
    expect(routes.length).toBeGreaterThan(35);
    for (const [method, path] of routes) {
      for (const headers of [{}, as('wrong'), as(WRITER.slice(0, -1))])
        expectProblem(await service.http.send(method, path, undefined, headers), 401, 'unauthorized');
      const reads = method === 'GET' || /predictions|rankings|comparisons|evaluations/.test(path);
      expect([method, path, (await service.http.send(method, path, undefined, as(READER))).status === 403]).toEqual([
        method,
        path,
        !reads,
      ]);
    }
    expect((await service.http.get('/readyz')).status).toBe(200);
  });

  test('a writer fits and a reader predicts; the log has their ids but neither key', async () => {
    const { body: fit } = await service.http.post('/v1/fits', { data: ROWS, model: MODEL }, as(WRITER));
    expect((await service.http.post(`/v1/fits/${fit.id}/predictions`, { rows: [{}] }, as(READER))).status).toBe(200);
    const log = () => service.processes[0].output();
    await expect.poll(log).toMatch(new RegExp(`"jobId":"${fit.id}".*job succeeded`));
    expect(log()).toMatch(/"reqId":"req_/);
    expect(log()).not.toMatch(/writer-key|reader-key/);
  });

  test('a preflight needs no key, and only a listed origin is allowed', async () => {
    const allowed = async (origin) =>
      (
        await service.http.send('OPTIONS', '/v1/fits', undefined, { origin, 'access-control-request-method': 'POST' })
      ).headers.get('access-control-allow-origin');
    expect([await allowed(DASHBOARD), await allowed('https://elsewhere.example')]).toEqual([DASHBOARD, null]);
  });
});

describe('limits', () => {
  const service = useService('embedded', {
    CROSSHATCH_MAX_REQUEST_BYTES: '100000',
    CROSSHATCH_MAX_JSON_DEPTH: '5',
    CROSSHATCH_MAX_FORMULA_LENGTH: '50',
    CROSSHATCH_MAX_LEVELS: '60',
    CROSSHATCH_MAX_CHAINS: '8',
    CROSSHATCH_MAX_DRAWS: '1000',
    CROSSHATCH_MAX_FIT_BYTES: '25000000',
    CROSSHATCH_MAX_QUEUE_DEPTH: '1',
    CROSSHATCH_MAX_REQUESTS_PER_SECOND: '30',
  });

  test.each([
    ['request size', { data: Array(20).fill(ROWS).flat() }, 413, 'payload_too_large'],
    ['JSON depth', { model: [[[[[1]]]]] }, 422, 'json_too_deep'],
    ['formula size', { model: { formula: `${MODEL.formula} + factor(item) + offset(user)` } }, 422, 'model_too_large'],
    ['levels', { model: { formula: 'y ~ (1 | user:item)' } }, 422, 'model_too_large'],
    ['chains', { sampler: { chains: 9 } }, 422, 'invalid_sampler'],
    ['draws', { sampler: { draws: 251 } }, 422, 'invalid_sampler'],
    ['memory', { sampler: { chains: 1 } }, 422, 'model_too_large'],
  ])('on %s', async (_, change, status, code) =>
    expectProblem(await service.http.post('/v1/fits', { data: COLUMNS, model: MODEL, ...change }), status, code),
  );

  test('on queue depth and request rate', async () => {
    expect((await service.http.post('/v1/fits', ENDLESS)).status).toBe(202);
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
});
