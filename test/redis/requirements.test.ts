// What the service makes of a URL, and of a Redis that lacks something.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { startProcess } from '../../tools/harness/service.js';
import { COLUMNS, MODEL } from '../support/data.js';
import { expectProblem } from '../support/problems.js';
import { countCalls, outcomeOf, processForTest, redisForTest, storageForTest, withRedis } from '../support/redis.js';

/** As docs/operations.md gives it. */
const RULES = ['~crosshatch:*', '&crosshatch:*', '+@all', '-@dangerous', '+info'];

async function urlOfUser(redis, ...rules) {
  await redis.call('acl', 'setuser', 'app', 'reset', 'on', '>secret', ...rules);
  return redis.url.replace('//', '//app:secret@');
}

withRedis('the database', () => {
  test('is the one that the URL names, or the start is refused', async () => {
    const redis = await redisForTest();
    for (const end of ['/prod', '/-1', '/1.5', '/1/2', '?db=prod'])
      await expect(storageForTest({ redisUrl: redis.url + end })).rejects.toThrow(/numbers its databases/);
    await expect(startProcess('serve', { REDIS_URL: `${redis.url}/99` })).rejects.toThrow(/refuses database 99/);
    for (const end of ['/3', '/4/', '?db=5']) await (await storageForTest({ redisUrl: redis.url + end })).put('a');
    expect((await redis.call('info', 'keyspace')).match(/db\d+/g)).toEqual(['db3', 'db4', 'db5']);
  });

  test('is not swapped for database 0 by a Redis that comes later', async () => {
    const redis = await redisForTest();
    await redis.stop();
    const storage = await storageForTest({ redisUrl: `${redis.url}/99` });
    await redis.restart();
    await expect.poll(() => storage.errors.filter((text) => text.includes('out of range')).length).toBeGreaterThan(6);
    await expect(storage.put('a')).rejects.toThrow(/cannot be reached/);
    expect(await redis.call('dbsize')).toBe(0);
  });
});

test.each(['rediss', 'REDISS'])('%s:// begins with TLS, and names the host', async (scheme) => {
  const names = new Set();
  const SNICallback = (name, done) => done(new Error(`No certificate among ${names.add(name).size}`));
  const server = createServer({ SNICallback }).listen(0, 'localhost');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  await storageForTest({ redisUrl: `${scheme}://:secret@localhost:${server.address().port}` });
  expect([...names]).toEqual(['localhost']);
});

withRedis('permissions and settings', () => {
  test('what is lacking is named at start', async () => {
    const redis = await redisForTest();
    const start = async (...rules) => outcomeOf(storageForTest({ redisUrl: await urlOfUser(redis, ...rules) }));
    expect(await start('~*', '+@all')).toMatch(/PUBLISH, SUBSCRIBE .* channels &crosshatch:\*/);
    expect(await start(...RULES, '-info')).toMatch(/may not run INFO as/);
    expect(await start(...RULES, '-@scripting')).toMatch(/may not run EVAL as/);
    expect(await start(...RULES, '-xadd', '-unlink')).toMatch(/may not run UNLINK, XADD as/);
    expect(await start(...RULES, 'resetkeys', '~other:*')).toMatch(/keys ~crosshatch:\*/);
    expect(await start(...RULES, '<secret', '>other')).toMatch(/refuses the user name or the password/);
    await redis.call('config', 'set', 'maxmemory-policy', 'allkeys-lru');
    expect(await start(...RULES)).toMatch(/allkeys-lru.*Set noeviction/);
    await redis.call('config', 'set', 'maxmemory-policy', 'volatile-lru');
    expect((await storageForTest({ redisUrl: redis.url })).warnings.join()).toMatch(/volatile-lru.*appendonly no/);
  });

  test('a permission that is withdrawn tears no commit', async () => {
    const redis = await redisForTest();
    const storage = await storageForTest({ redisUrl: await urlOfUser(redis, ...RULES) });
    const putBoth = (value) =>
      storage.records.transact(async (transaction) => ['a', 'b'].map((id) => transaction.put('things', id, value)));
    await redis.call('acl', 'setuser', 'app', 'resetchannels');
    await putBoth(1);
    await expect(storage.checkReady()).rejects.toThrow(/PUBLISH/);
    await redis.call('acl', 'setuser', 'app', '-zadd');
    await expect(putBoth(2)).rejects.toThrow(/refuses this service's user/);
    expect((await storage.records.page('things', 10)).items).toEqual([1, 1]);
  });

  test('a worker waits while Redis is full or refuses it, /readyz says so, and the jobs then run', async () => {
    const redis = await redisForTest();
    const REDIS_URL = await urlOfUser(redis, ...RULES);
    const api = await processForTest('api', { REDIS_URL });
    const { body: job } = await api.http.post('/v1/fits', { data: COLUMNS, model: MODEL });
    async function expectNoSpin() {
      const [before, startedAt] = [await countCalls(redis, /^eval|^info/), performance.now()];
      await sleep(1000);
      // Spinning makes thousands a second.
      expect((await countCalls(redis, /^eval|^info/)) - before).toBeLessThan((performance.now() - startedAt) / 25);
    }

    await redis.call('config', 'set', 'maxmemory', 1);
    await processForTest('worker', { REDIS_URL });
    await expectNoSpin();
    expectProblem(await api.http.get('/readyz'), 503, 'storage_full');
    await expect.poll(() => api.output()).toContain('OOM');

    await redis.call('acl', 'setuser', 'app', '-info', '-rpoplpush');
    await redis.call('config', 'set', 'maxmemory', 0);
    await expectNoSpin();
    expectProblem(await api.http.get('/readyz'), 503, 'storage_unavailable', /INFO, RPOPLPUSH/);

    await redis.call('acl', 'setuser', 'app', ...RULES);
    expect((await api.http.get(`/v1/fits/${job.id}`, { prefer: 'wait=60' })).body.status).toBe('succeeded');
    expect((await api.http.get('/readyz')).status).toBe(200);
  });
});
