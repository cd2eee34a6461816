// Workers through outages, and under a long queue.
import { setTimeout as sleep } from 'node:timers/promises';
import { newId } from '@crosshatch/storage';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DURABLE } from '../../tools/harness/redis.js';
import { ENDLESS } from '../support/data.js';
import { countCalls, processForTest, redisForTest, storageForTest, withRedis } from '../support/redis.js';

const readJob = async ({ http }, id) => (await http.get(`/v1/fits/${id}`)).body;

async function startEndless(process) {
  const { id } = (await process.http.post('/v1/fits', ENDLESS)).body;
  await expect.poll(async () => (await readJob(process, id)).status).toBe('running');
  return readJob(process, id);
}

/** As the API stores them, but without enqueueing. */
async function storeJobs({ records, datasets, jobs }, count) {
  return records.transact(async (transaction) => {
    const id = newId('ds');
    await datasets.add(transaction, { dataset: { id }, part: { id, parent: null, rows: 1, columns: [] } }, null);
    const ids = [];
    while (ids.length < count)
      ids.push((await jobs.add(transaction, 'fit', { dataset: id }, { lane: 'small', idempotency: null })).id);
    transaction.followUps.length = 0;
    return ids;
  });
}

withRedis('workers', () => {
  test('a running fit goes on through an outage that outlasts its lock, and is taken over when its worker dies', async () => {
    const redis = await redisForTest(...DURABLE);
    const settings = { REDIS_URL: redis.url, CROSSHATCH_TAKEOVER_SECONDS: '3' };
    const owner = await processForTest('worker', settings);
    const api = await processForTest('api', settings);
    const job = await startEndless(api);
    await processForTest('worker', settings);

    // The other worker is back first, and is handed the job.
    await redis.stop('SIGKILL');
    await sleep(3500);
    owner.child.kill('SIGSTOP');
    await redis.restart();
    await expect.poll(() => countCalls(redis, /^pttl/), { interval: 10 }).toBeGreaterThan(0);
    owner.child.kill('SIGCONT');
    await expect.poll(() => redis.call('exists', `crosshatch:queue:large:${job.id}`)).toBe(0);
    expect(await readJob(api, job.id)).toMatchObject({ status: 'running', startedAt: job.startedAt });

    await owner.stop('SIGKILL');
    await expect.poll(async () => (await readJob(api, job.id)).startedAt > job.startedAt).toBe(true);
    expect(JSON.parse(await redis.call('get', `crosshatch:record:jobs.fit:${job.id}`)).value.attempts).toBe(2);
  });

  test.each(['SIGKILL', 'SIGSTOP'])(
    'SIGTERM ends the process though Redis gets %s during the drain',
    async (signal) => {
      const redis = await redisForTest();
      const settings = { REDIS_URL: redis.url, CROSSHATCH_DRAIN_SECONDS: '1', CROSSHATCH_REDIS_TIMEOUT_SECONDS: '1' };
      const process = await processForTest('serve', settings);
      await startEndless(process);
      const exiting = process.stop('SIGTERM');
      await expect
        .poll(
          () =>
            process.http.get('/healthz').then(
              () => 'open',
              () => 'closed',
            ),
          { interval: 10 },
        )
        .toBe('closed');
      redis.child.kill(signal);
      expect(await exiting).toBe(0);
    },
  );

  test('a long queue is recovered in order, and then costs a pass or a scrape few commands', async () => {
    const redis = await redisForTest();
    const storage = await storageForTest({ redisUrl: redis.url });
    const ids = await storeJobs(storage, 500);
    await storage.backlog.requeueLost();
    expect(await redis.call('lrange', 'crosshatch:queue:small:wait', 0, -1)).toEqual(ids.toReversed());
    await storage.jobs.claim(ids[0], 5);

    const { http } = await processForTest('api', { REDIS_URL: redis.url });
    const before = await countCalls(redis);
    await storage.backlog.requeueLost();
    const { body: metrics } = await http.get('/metrics');
    expect((await countCalls(redis)) - before).toBeLessThan(100);
    for (const line of ['queue_depth{lane="small"} 499', 'jobs_running{lane="small"} 1', 'workers 0'])
      expect(metrics).toContain(`crosshatch_${line}\n`);
  });

  test('the service is not ready while jobs wait and no worker is alive', async () => {
    const storage = await storageForTest({ redisUrl: (await redisForTest()).url });
    await storeJobs(storage, 1);
    await storage.checkReady();
    vi.setSystemTime(Date.now() + 11_000);
    onTestFinished(() => void vi.useRealTimers());
    await expect(storage.checkReady()).rejects.toMatchObject({ problem: { status: 503, code: 'no_worker' } });
    const stop = storage.queue.consume('large', 1, () => Promise.resolve());
    await storage.checkReady().finally(stop);
  });

  test('a claim that is repeated, as when its answer was lost, is one attempt', async () => {
    const storage = await storageForTest({ redisUrl: (await redisForTest()).url });
    const [[id], claim] = [await storeJobs(storage, 1), newId('run')];
    await storage.jobs.claim(id, 1, claim);
    expect(await storage.jobs.claim(id, 1, claim)).toMatchObject({ claim, attempts: 1, job: { status: 'running' } });
  });
});
