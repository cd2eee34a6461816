// Deleted data leave the embedded store's file, and nothing else does.
import { randomBytes } from 'node:crypto';
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryDirectory } from '../../../tools/harness/processes.js';
import { openStorage } from '../dist/index.js';

const SECRET = 'a-label-to-forget';

async function openFolder(directory = temporaryDirectory()) {
  const errors = [];
  const storage = await openStorage({ dataDirectory: directory }, (error) => errors.push(error));
  let closing;
  const close = () => (closing ??= storage.close());
  onTestFinished(() => close().then(() => expect(errors).toEqual([])));
  const path = join(directory, 'store.mdb');
  return { storage, close, directory, path, holdsSecret: () => readFileSync(path).includes(SECRET) };
}

/** In a record, in a blob that shares its page with others, and in one with pages of its own. */
async function storeAndDeleteSecret({ records, blobs }, whileStored = () => undefined) {
  await blobs.write('kept', 'small', Buffer.from('still here'));
  await records.transact(async (transaction) => transaction.put('things', 'secret', SECRET));
  await blobs.write('secret', 'small', Buffer.from(SECRET));
  await blobs.write('secret', 'large', Buffer.from(SECRET.repeat(300_000)));
  whileStored();
  await records.transact(async (transaction) => {
    transaction.remove('things', 'secret');
    blobs.release(transaction, 'secret');
  });
}

const kept = async ({ blobs }) => Buffer.from(await blobs.read('kept', 'small')).toString();

test('deleted data leave the file, which shrinks and keeps its permissions', async () => {
  const { storage, path, holdsSecret } = await openFolder();
  chmodSync(path, 0o600);
  await storeAndDeleteSecret(storage, () => expect(holdsSecret()).toBe(true));
  await expect.poll(holdsSecret).toBe(false);
  expect(statSync(path).size).toBeLessThan(200_000);
  expect([await kept(storage), statSync(path).mode & 0o777]).toEqual(['still here', 0o600]);
});

test('what a crash left unerased is erased after the next start, with any half-made copy', async () => {
  const first = await openFolder();
  const crashed = join(temporaryDirectory(), 'crashed');
  mkdirSync(crashed);
  await storeAndDeleteSecret(first.storage);
  copyFileSync(first.path, join(crashed, 'store.mdb'));
  writeFileSync(join(crashed, 'store.mdb.new'), SECRET);

  const { storage, holdsSecret } = await openFolder(crashed);
  expect(holdsSecret()).toBe(true);
  await expect.poll(holdsSecret).toBe(false);
  expect([await kept(storage), readdirSync(crashed).includes('store.mdb.new')]).toEqual(['still here', false]);
});

test('closing erases what is owed, and a store that owes nothing is not rewritten', async () => {
  const { storage, close, directory, path, holdsSecret } = await openFolder();
  await storeAndDeleteSecret(storage);
  await close();
  expect(holdsSecret()).toBe(false);
  const { ino } = statSync(path);
  await (await openFolder(directory)).close();
  expect(statSync(path).ino).toBe(ino);
});

test('a checkpoint that is replaced costs no rewrite', async () => {
  const { storage, close, path } = await openFolder();
  const { ino } = statSync(path);
  await storage.blobs.write('ckpt_1', '0', Buffer.from('state'));
  await storage.blobs.remove('ckpt_1');
  await close();
  expect(statSync(path).ino).toBe(ino);
});

test('writes and deletes during a rewrite are all kept', async () => {
  const { storage, close, directory, path } = await openFolder();
  const large = randomBytes(24 * 2 ** 20);
  await storage.blobs.write('large', 'blob', large);
  const { ino } = statSync(path);
  await storeAndDeleteSecret(storage);

  const deadline = Date.now() + 60_000;
  async function writer(name) {
    let count = 0;
    for (; statSync(path).ino === ino && Date.now() < deadline; count++) {
      await storage.blobs.write(name, String(count), Buffer.from('é'));
      await storage.records.transact(async (transaction) => {
        expect(await transaction.get(name, String(count))).toBe(count === 0 ? null : 'é');
        transaction.remove(name, String(count));
        transaction.put(name, String(count + 1), 'é');
      });
    }
    return { name, count };
  }
  const written = await Promise.all(['a', 'b', 'm', 'z'].map(writer));
  expect(statSync(path).ino).not.toBe(ino);
  await close();

  const { records, blobs } = (await openFolder(directory)).storage;
  expect(large.equals(await blobs.read('large', 'blob'))).toBe(true);
  for (const { name, count } of written) {
    expect([await records.count(name), await records.get(name, String(count))]).toEqual([1, 'é']);
    for (let index = 0; index < count; index++) expect(await blobs.read(name, String(index))).toHaveLength(2);
  }
});

test.runIf(process.platform === 'linux')('large reads leave little of the file mapped, and lose no write', async () => {
  const { storage, path } = await openFolder();
  const blob = randomBytes(2 ** 20);
  await storage.blobs.write('kept', 'large', ...Array(70).fill(blob));
  let isRead = false;
  const reading = storage.blobs.read('kept', 'large').finally(() => (isRead = true));
  let count = 0;
  while (!isRead) await storage.records.transact(async (transaction) => transaction.put('things', `${++count}`, count));
  expect(blob.equals((await reading).subarray(-blob.length))).toBe(true);
  for (let id = 1; id <= count; id++) expect(await storage.records.get('things', `${id}`)).toBe(id);

  const maps = readFileSync('/proc/self/smaps', 'utf8').split(`${path}\n`).slice(1);
  const kibibytes = maps.reduce((total, map) => total + Number(/Rss: +(\d+)/.exec(map)[1]), 0);
  expect(maps).not.toEqual([]);
  expect(kibibytes).toBeLessThan(2 ** 15);
});
