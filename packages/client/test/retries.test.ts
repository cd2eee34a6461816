// A service that restarts, cuts its answers, asks for patience or takes long.
import { expect, onTestFinished, test, vi } from 'vitest';
import { startServer } from '../../../test/support/receiver.js';
import { Crosshatch } from '../dist/index.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const ENDED = JSON.stringify({ id: 'fit_1', finishedAt: 'now', result: { converged: true } });

/** Answers each request with the next of `turns`, and with the last from then on. */
async function startScripted(...turns) {
  const requests = [];
  const url = await startServer((request, response) => {
    turns[Math.min(requests.push(request), turns.length) - 1](response);
  });
  return { url, requests };
}

const answer = (body) => (response) => response.writeHead(200, JSON_TYPE).end(body);
const drop = (response) => response.destroy();
const cut = (status, type) => (response) =>
  response.writeHead(status, { 'content-type': type, 'content-length': 100 }).write('{"id', () => response.destroy());

/** The client's pauses pass at once, and its clock moves on by them. Returns their lengths in seconds. */
function skipPauses() {
  const [pauses, { setTimeout: realTimeout }] = [[], globalThis];
  vi.spyOn(performance, 'now').mockImplementation(() => pauses.reduce((total, pause) => total + 1000 * pause, 0));
  vi.spyOn(globalThis, 'setTimeout').mockImplementation((callback, milliseconds, ...rest) => {
    if (!new Error().stack.includes('dist/retries.js')) return realTimeout(callback, milliseconds, ...rest);
    pauses.push(milliseconds / 1000);
    return realTimeout(callback, 0);
  });
  onTestFinished(() => void vi.restoreAllMocks());
  return pauses;
}

test('a fit outlasts a restart of half a minute', async () => {
  const { url } = await startScripted(answer('{"id": "fit_1"}'), (response) =>
    performance.now() < 30_000 ? drop(response) : answer(ENDED)(response),
  );
  skipPauses();
  expect((await new Crosshatch(url).fit({})).result).toEqual({ converged: true });
});

test.each([
  [{}, 60],
  [{ retrySeconds: 200 }, 200],
  [{ retries: 2 }, 0.75],
])('with %o it gives up after %d s, and the error names the job', async (options, seconds) => {
  const { url } = await startScripted(answer('{"id": "fit_1"}'), drop);
  skipPauses();
  await expect(new Crosshatch(url, options).fit({})).rejects.toMatchObject({ name: 'TypeError', jobId: 'fit_1' });
  expect(performance.now() / 1000).toBeGreaterThanOrEqual(seconds);
  expect(performance.now() / 1000).toBeLessThan(1.21 * seconds);
});

test('an answer that is cut is asked for again, under the same idempotency key', async () => {
  skipPauses();
  const faults = [cut(200, 'application/json'), cut(503, 'application/problem+json'), answer('{"id')];
  const { url, requests } = await startScripted(...faults, answer(ENDED));
  expect((await new Crosshatch(url).startFit({})).id).toBe('fit_1');
  expect([requests.length, new Set(requests.map(({ headers }) => headers['idempotency-key'])).size]).toEqual([4, 1]);

  const table = await startScripted(cut(200, 'text/csv'), (response) => response.end('a,b\n'));
  expect(await (await new Crosshatch(table.url).useFit('fit_1').csv()).text()).toBe('a,b\n');
});

test("Retry-After is followed as seconds, and as a date by the server's clock", async () => {
  const busy = (headers) => (response) => response.writeHead(429, headers).end();
  const { url } = await startScripted(
    busy({ 'retry-after': '90' }),
    busy({ date: 'Sun, 06 Nov 1994 08:49:00 GMT', 'retry-after': 'Sun, 06 Nov 1994 08:49:37 GMT' }),
    answer(ENDED),
  );
  const pauses = skipPauses();
  await new Crosshatch(url).getFit('fit_1');
  expect(pauses).toEqual([90, 37]);
});

test('what cannot pass is not repeated', async () => {
  const { url } = await startScripted((response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<'));
  const pauses = skipPauses();
  for (const client of [new Crosshatch(url), new Crosshatch('no address'), new Crosshatch(url, { apiKey: 'a\nb' })])
    await expect(client.listFits()).rejects.toThrow();
  expect(pauses).toEqual([]);
});

test('an upload that takes longer to read than fetch would wait is sent once', async () => {
  const { url } = await startScripted((response) => setTimeout(() => answer('{"id": "ds_1"}')(response), 2000));
  const key = Symbol.for('undici.globalDispatcher.1');
  await fetch('data:,');
  const original = globalThis[key];
  globalThis[key] = new original.constructor({ headersTimeout: 1 });
  onTestFinished(() => void (globalThis[key] = original));

  const client = new Crosshatch(url, { retries: 0 });
  const [upload, read] = await Promise.allSettled([client.upload('y\n1\n'), client.getDataset('ds_1')]);
  expect([upload.value, read.reason.cause.code]).toEqual([{ id: 'ds_1' }, 'UND_ERR_HEADERS_TIMEOUT']);
});
