// Failovers, and connections that break.
import { newId } from '@crosshatch/storage';
import { expect, test } from 'vitest';
import { startPair, startSentinels } from '../../tools/harness/redis.js';
import { COLUMNS, MODEL } from '../support/data.js';
import {
  outcomeOf,
  processForTest,
  redisForTest,
  relayForTest,
  stoppedAfterTest,
  storageForTest,
  withRedis,
} from '../support/redis.js';

/** Resolves once a job has gone from this process through Redis to its consumer. */
async function expectQueueToWork(storage, handled) {
  const id = newId('fit');
  await expect.poll(() => outcomeOf(storage.queue.enqueue('small', id))).toBe('ok');
  await expect.poll(() => handled).toContain(id);
}

function consume(storage) {
  const handled = [];
  stoppedAfterTest({ stop: storage.queue.consume('small', 1, async (id) => void handled.push(id)) });
  return handled;
}

const adopt = (storage, group) =>
  storage.records.transact(async (transaction) => storage.blobs.adopt(transaction, group, 'x'));

withRedis('connections', () => {
  test('follow a failover behind one address, and say why they failed', async () => {
    const [old, promoted] = (await startPair()).map(stoppedAfterTest);
    const relay = await relayForTest(old);
    const storage = await storageForTest({ redisUrl: relay.url });
    const handled = consume(storage);
    await promoted.call('replicaof', 'no', 'one');
    await old.call('replicaof', '127.0.0.1', promoted.port);
    await expect.poll(() => outcomeOf(storage.checkReady())).toMatch(/read-only replica/);
    expect(storage.errors.join()).toContain('READONLY');

    relay.targetPort = promoted.port;
    await expect.poll(() => outcomeOf(storage.checkReady())).toBe('ok');
    await storage.put('a');
    await storage.blobs.write('g', 'x', new Uint8Array(1));
    await expectQueueToWork(storage, handled);
  });

  test('are all replaced when they are half open', async () => {
    const redis = await redisForTest();
    const relay = await relayForTest(redis);
    const storage = await storageForTest({ redisUrl: relay.url, timeoutSeconds: 1, takeoverSeconds: 2 });
    const handled = consume(storage);
    await expectQueueToWork(storage, handled);
    relay.strand();
    await expect(storage.checkReady()).rejects.toThrow(/cannot be reached/);
    await expect.poll(() => outcomeOf(storage.checkReady())).toBe('ok');
    await expectQueueToWork(storage, handled);

    let hasHeard = false;
    storage.records.onChange('things', () => (hasHeard = true));
    const other = await storageForTest({ redisUrl: redis.url });
    await expect.poll(() => other.put('a').then(() => hasHeard)).toBe(true);
  });

  test('that are cut at an INFO leave the queue in order', async () => {
    const relay = await relayForTest(await redisForTest());
    const storage = await storageForTest({ redisUrl: relay.url });
    let cuts = 0;
    relay.cutsAnswerTo = (request) => /\ninfo\r/i.test(request) && ++cuts > 0;
    await outcomeOf(storage.queue.enqueue('small', 'fit_first'));
    const handled = consume(storage);
    await expect.poll(() => cuts).toBeGreaterThan(3);
    relay.cutsAnswerTo = null;
    await expectQueueToWork(storage, handled);
  });

  test('no record adopts blobs that Redis has lost, and no blobs go once they are adopted', async () => {
    const redis = await redisForTest();
    const storage = await storageForTest({ redisUrl: redis.url });
    await storage.blobs.write('torn', 'first', new Uint8Array(1));
    await redis.stop('SIGKILL');
    await redis.restart();
    await expect.poll(() => outcomeOf(storage.checkReady())).toBe('ok');
    for (const group of ['torn', 'whole']) await storage.blobs.write(group, 'second', new Uint8Array(1));
    await expect(adopt(storage, 'torn')).rejects.toThrow(/lost data that were still being written/);
    await adopt(storage, 'whole');
    for (const group of ['torn', 'whole']) await storage.blobs.remove(group);
    expect(await storage.blobs.groups()).toEqual(['whole']);
  });

  test('a write that no replica has is not acknowledged, nor is a repeat that finds it', async () => {
    const [primary, replica] = (await startPair()).map(stoppedAfterTest);
    const storage = await storageForTest({ redisUrl: primary.url, replicas: 1, timeoutSeconds: 2 });
    const read = () => storage.records.transact((transaction) => transaction.get('things', 'b'));
    await expect.poll(() => outcomeOf(storage.put('a'))).toBe('ok');
    expect(await replica.call('exists', 'crosshatch:record:things:a')).toBe(1);

    replica.child.kill('SIGSTOP');
    const outcomes = await Promise.all([...'bcdefghijk'].map((id) => outcomeOf(storage.put(id))));
    outcomes.push(await outcomeOf(read()), await outcomeOf(storage.checkReady()));
    expect(outcomes).toEqual(outcomes.map(() => expect.stringMatching(/Too few replicas/)));
    expect(storage.errors.join()).toContain('NOREPLICAS 0 of 1');
    expect(await storage.records.get('things', 'a')).toBe(1);
    replica.child.kill('SIGCONT');
    await expect.poll(read).toBe(1);
  });

  test('under Sentinel the service outlives its primary', async () => {
    const set = stoppedAfterTest(await startSentinels(1000));
    const { http } = await processForTest('serve', { ...set.environment, CROSSHATCH_REDIS_REPLICAS: '1' });
    const { id, dataset } = await http.fit({ data: COLUMNS, model: MODEL });
    const old = await set.primary();
    await old.stop('SIGKILL');
    await expect.poll(async () => (await http.get(`/v1/fits/${id}/effects/item`)).status).toBe(200);
    // Its one replica is gone until the old primary returns as one.
    await expect.poll(async () => (await http.get('/readyz')).body.detail).toMatch(/Too few replicas/);
    await old.restart();
    await set.untilSettled();
    await expect.poll(async () => (await http.get('/readyz')).status).toBe(200);
    expect((await http.fit({ dataset, model: MODEL })).result.rowsUsed).toBe(400);
  });
});
