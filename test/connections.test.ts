// Clients that stall or return, and what a killed process leaves behind.
import { once } from 'node:events';
import { mkdirSync, readdirSync, utimesSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import fastify from 'fastify';
import { describe, expect, onTestFinished, test } from 'vitest';
import { endStalledRequests } from '../services/api/dist/plugins/stalls.js';
import { isInstalled, temporaryDirectory } from '../tools/harness/processes.js';
import { DURABLE } from '../tools/harness/redis.js';
import { createStore, deploy, startProcess } from '../tools/harness/service.js';
import { COLUMNS, ENDLESS, MODEL, ROWS, toCsv } from './support/data.js';
import { useService } from './support/modes.js';

function startRequest(url, firstBytes, headers = {}) {
  const started = request(url, { method: 'POST', headers, agent: false }).on('error', () => undefined);
  onTestFinished(() => void started.destroy());
  started.write(firstBytes);
  return started;
}

async function answerTo(started) {
  const [response] = await once(started, 'response');
  return { status: response.statusCode, body: await json(response) };
}

describe('with a short limit on silence', () => {
  const scratch = temporaryDirectory();
  const service = useService('embedded', { CROSSHATCH_MAX_STALL_SECONDS: '1', TMPDIR: scratch });
  const FORM = { 'content-type': 'multipart/form-data; boundary=b' };
  const PART = '--b\r\ncontent-disposition: form-data; name="file"; filename="a.csv"\r\n\r\n';

  test('a body that stalls gets 408, and leaves nothing behind', async () => {
    const stalled = [
      ['/v1/datasets', 'y,g\n1,a\n'],
      ['/v1/datasets', `${PART}y,g\n1,a\n`, FORM],
      ['/v1/datasets', PART.slice(0, 20), FORM],
      ['/v1/fits', '{"data": ', { 'content-length': 100 }],
      ['/v1/fits/fit_1/predictions', '{"rows": '],
    ].map(([path, ...rest]) => answerTo(startRequest(service.http.url + path, ...rest)));
    for (const answer of await Promise.all(stalled))
      expect(answer).toMatchObject({ status: 408, body: { code: 'request_timeout' } });
    expect([readdirSync(scratch), (await service.http.get('/v1/datasets')).body.items]).toEqual([[], []]);
  });

  test('a connection that stalls in its headers is closed', async () => {
    const socket = connect(new URL(service.http.url).port, '127.0.0.1').resume();
    socket.write('POST /v1/datasets HTTP/1.1\r\n');
    await expect.poll(() => socket.closed).toBe(true);
  });

  test('a long poll outlasts it', async () => {
    const { status, body } = await service.http.post('/v1/fits', ENDLESS, { prefer: 'wait=2' });
    expect(status).toBe(202);
    await service.http.post(`/v1/fits/${body.id}/cancel`);
  });

  test('an EventSource that returns after the last message is told to stop', async () => {
    const { id } = await service.http.fit({ data: COLUMNS, model: MODEL });
    const { body: stream } = await service.http.get(`/v1/fits/${id}/events`);
    const [, data, lastId] = /^data: (.*)\nid: (.+)\n\n$/.exec(stream);
    expect(JSON.parse(data).status).toBe('succeeded');
    expect((await service.http.get(`/v1/fits/${id}/events`, { 'last-event-id': lastId })).status).toBe(204);
  });
});

test('a start clears the scratch folders of dead processes, and leaves those of the living', async () => {
  const scratch = temporaryDirectory();
  async function serve() {
    const running = await startProcess('serve', { ...(await createStore('embedded')).environment, TMPDIR: scratch });
    onTestFinished(() => running.stop('SIGKILL'));
    return running;
  }
  const [killed, living] = await Promise.all([serve(), serve()]);
  const [, upload] = [killed, living].map(({ http }) => startRequest(`${http.url}/v1/datasets`, toCsv(ROWS)));
  await expect.poll(() => readdirSync(scratch)).toHaveLength(2);
  const ofLiving = readdirSync(scratch).find((name) => name.includes(`-${living.child.pid}-`));
  await killed.stop('SIGKILL');

  const [fresh, stale] = ['fresh', 'stale'].map((name) => `crosshatch-upload-elsewhere000-1-${name}`);
  for (const name of [fresh, stale]) mkdirSync(join(scratch, name));
  utimesSync(join(scratch, stale), new Date(), new Date(Date.now() - 60_000));
  await serve();
  await expect.poll(() => readdirSync(scratch).sort()).toEqual([fresh, ofLiving].sort());
  expect((await answerTo(upload.end())).status).toBe(201);
});

test('a body that came while the service was held up has not stalled', async () => {
  const app = fastify();
  endStalledRequests(app, 0.3);
  app.addHook('onRequest', async () => {
    setImmediate(() => {
      started.end('2]');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
    });
  });
  app.post('/', ({ body }) => body);
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => app.close());
  const started = startRequest(url, '[1,', { 'content-type': 'application/json' });
  expect(await answerTo(started)).toEqual({ status: 200, body: [1, 2] });
});

test('an answer that nobody reads is given up', async () => {
  const app = fastify();
  endStalledRequests(app, 0.3);
  const rows = Readable.from(Array(256).fill(Buffer.alloc(2 ** 20)));
  app.get('/', () => rows);
  const reader = request(await app.listen({ host: '127.0.0.1', port: 0 })).on('error', () => undefined);
  onTestFinished(() => (reader.destroy(), app.close()));
  await once(reader.end(), 'response');
  await expect.poll(() => rows.destroyed).toBe(true);
  expect(rows.readableEnded).toBe(false);
});

test.skipIf(!isInstalled('redis-server'))('an event stream stays open while Redis is away', async () => {
  const service = await deploy('redis', { CROSSHATCH_THREADS: '1' }, DURABLE);
  onTestFinished(() => service.stop());
  const { http, redis } = service;
  const { id } = (await http.post('/v1/fits', ENDLESS)).body;
  const stream = (await fetch(`${http.url}/v1/fits/${id}/events`)).text();
  await redis.stop('SIGKILL');
  // Longer than a stream goes between two reads of its job.
  await sleep(1200);
  await redis.restart();
  await expect.poll(async () => (await http.post(`/v1/fits/${id}/cancel`)).status).toBe(200);
  expect(await stream).toMatch(/"status":"canceled".*\nid: .+\n\n$/);
});
