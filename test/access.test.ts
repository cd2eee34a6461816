import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { temporaryDirectory } from '../tools/harness/processes.js';
import { startProcess } from '../tools/harness/service.js';
import { MODEL, ROWS } from './support/data.js';
import { useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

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
    if (headers.origin === DASHBOARD)
      expect(response.headers['access-control-expose-headers']).toContain('crosshatch-warnings');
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
      const reads = method === 'GET' || /\/(predictions|rankings|comparisons|similar|evaluations|means)$/.test(path);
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
