// One suite for both storage modes.
import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { inEachMode } from '../../../test/support/modes.js';
import { createStore, locationOf } from '../../../tools/harness/service.js';
import { newId, openStorage } from '../dist/index.js';

inEachMode((mode) => {
  let storage;
  let store;
  const errors = [];
  beforeAll(async () => {
    store = await createStore(mode);
    storage = await openStorage(locationOf(store.environment), (error) => errors.push(error));
  });
  afterAll(async () => {
    await storage.close();
    await store.redis?.stop();
    expect(errors).toEqual([]);
  });

  const put = (collection, id, value) =>
    storage.records.transact(async (transaction) => transaction.put(collection, id, value));

  async function addDataset(parent = null) {
    const id = newId('ds');
    await storage.blobs.write(id, '0-0', randomBytes(10));
    await storage.records.transact((transaction) =>
      storage.datasets.add(transaction, { dataset: { id }, part: { id, parent, rows: 1, columns: [] } }, null),
    );
    return id;
  }
  const addJob = (dataset) =>
    storage.records.transact((transaction) =>
      storage.jobs.add(transaction, 'fit', { dataset }, { lane: 'large', ownsDataset: false, idempotency: null }),
    );

  test('racing transactions lose no update, across records', async () => {
    const increment = () =>
      storage.records.transact(async (transaction) => {
        for (const id of ['a', 'b'])
          transaction.put('counters', id, ((await transaction.get('counters', id)) ?? 0) + 1);
      });
    await Promise.all(Array.from({ length: 20 }, increment));
    expect((await storage.records.page('counters', 10)).items).toEqual([20, 20]);
  });

  test('a transaction that throws writes nothing', async () => {
    const work = async (transaction) => {
      transaction.put('things', 'x', 1);
      throw new Error('no');
    };
    await expect(storage.records.transact(work)).rejects.toThrow('no');
    expect(await storage.records.get('things', 'x')).toBeNull();
  });

  test('a transaction that throws over records of different moments runs again', async () => {
    const pointAt = (id, previous) =>
      storage.records.transact(async (transaction) => {
        transaction.put('things', 'pointer', id);
        transaction.put('things', id, id);
        if (previous) transaction.remove('things', previous);
      });
    await pointAt('old');
    const found = await storage.records.transact(async (transaction) => {
      const id = await transaction.get('things', 'pointer');
      if (id === 'old') await pointAt('new', 'old');
      const thing = await transaction.get('things', id);
      if (thing === null) throw new Error('The pointer leads nowhere');
      return thing;
    });
    expect(found).toBe('new');
  });

  test('a watcher sees changes and removal', async () => {
    const watcher = storage.records.watch('things', 'w', AbortSignal.timeout(10_000));
    expect((await watcher.next()).value).toBeNull();
    await put('things', 'w', 'é');
    expect((await watcher.next()).value).toBe('é');
    await storage.records.transact(async (transaction) => transaction.remove('things', 'w'));
    expect(await watcher.next()).toEqual({ done: false, value: null });
    await watcher.return();
  });

  test.each([0, 5, 2 ** 18, 5_000_001])(
    'a blob of %d bytes is written in pieces and read back, whole and in ranges',
    async (length) => {
      const [group, bytes] = [newId('run'), randomBytes(length)];
      const [start, end] = [Math.floor(length / 3), Math.floor(length / 2)];
      const pieces = [[0, start], [start, start], [start, end], [end]].map((range) => bytes.subarray(...range));
      await storage.blobs.write(group, 'x', ...pieces);
      expect(bytes.equals(await storage.blobs.read(group, 'x'))).toBe(true);
      expect(bytes.subarray(start, end).equals(await storage.blobs.read(group, 'x', start, end))).toBe(true);
      await storage.discardUnlessAdopted(group);
      await expect(storage.blobs.read(group, 'x')).rejects.toThrow(/deleted/);
    },
  );

  test("a huge dataset's segments are loaded whole, and no two columns share a buffer", async () => {
    const id = newId('ds');
    const segments = [0, 1].map(() => [1001, 7, 300_000].map((length) => randomBytes(length)));
    for (const [column, own] of segments.entries())
      for (const [index, bytes] of own.entries()) await storage.blobs.write(id, `${column}-${index}`, bytes);
    const columns = ['a', 'b'].map((name, index) => ({ name, index, segments: 3 }));
    await storage.records.transact((transaction) =>
      storage.datasets.add(transaction, { dataset: { id }, part: { id, parent: null, rows: 1e7, columns } }, null),
    );
    const loaded = (await storage.datasets.load(id, (names) => names)).columns.map((column) =>
      column.segments.map(({ bytes }) => bytes),
    );
    expect(loaded.flat().map((bytes, index) => segments.flat()[index].equals(bytes))).toEqual(Array(6).fill(true));
    expect(new Set(loaded.flat().map(({ buffer }) => buffer)).size).toBe(2);
    await storage.records.transact((transaction) => storage.datasets.remove(transaction, id));
  });

  test('records and blobs carry their format, and a later one is refused', async () => {
    const { records, chunks } = storage.backend;
    await put('things', 'v', 1);
    expect(JSON.parse(await records.get('things', 'v')).format).toBe(1);
    await records.commit([], [{ collection: 'things', id: 'v', text: '{"format":99}' }]);
    await expect(storage.records.get('things', 'v')).rejects.toThrow(/format 99/);

    await storage.blobs.write('g', 'x', randomBytes(3));
    const chunk = Buffer.from(await chunks.get('g', 'x#0'));
    expect(chunk.readUInt32LE(4)).toBe(1);
    chunk.writeUInt32LE(99, 4);
    await chunks.put('g', 'x#0', chunk);
    await expect(storage.blobs.read('g', 'x')).rejects.toThrow(/format 99/);
    await storage.blobs.remove('g');
  });

  test("a dataset's rows go when the last thing that needs them does", async () => {
    const parent = await addDataset();
    const child = await addDataset(parent);
    const job = await addJob(child);
    for (const id of [parent, child])
      await storage.records.transact((transaction) => storage.datasets.remove(transaction, id));
    expect((await storage.blobs.groups()).sort()).toEqual([parent, child]);
    await storage.records.transact((transaction) => storage.jobs.cancel(transaction, 'fit', job.id));
    expect(await storage.blobs.groups()).toEqual([]);
  });

  test('only the latest attempt can end a job, and only once', async () => {
    const { id } = await addJob(await addDataset());
    const [stale, latest] = [await storage.jobs.claim(id, 5), await storage.jobs.claim(id, 5)];
    expect(await storage.jobs.succeed(id, stale.claim, 'stale', null)).toBe(false);
    expect(await storage.jobs.succeed(id, latest.claim, 'latest', null)).toBe(true);
    expect(await storage.jobs.fail(id, latest.claim, {})).toBe(false);
    expect(await storage.jobs.claim(id, 5)).toBeNull();
    expect((await storage.jobs.get('fit', id)).job).toMatchObject({ status: 'succeeded', result: 'latest' });
  });

  test('a job that keeps losing its worker fails', async () => {
    const { id } = await addJob(await addDataset());
    for (let attempt = 0; attempt < 3; attempt++) await storage.jobs.claim(id, 2);
    expect((await storage.jobs.get('fit', id)).job).toMatchObject({ status: 'failed', error: { code: 'worker_lost' } });
  });

  test('the queue delivers in order, and once however often a waiting job is enqueued', async () => {
    for (const id of ['j_1', 'j_2', 'j_1', 'j_3']) await storage.queue.enqueue('small', id);
    const handled = [];
    const stop = storage.queue.consume('small', 1, async (id) => void handled.push(id));
    await expect.poll(() => handled).toEqual(['j_1', 'j_2', 'j_3']);
    await stop();
  });
});
