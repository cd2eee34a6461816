// Storage in a folder, on LMDB, for one process.
import { mkdir, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ProblemError } from '@crosshatch/contract';
import type { Database } from 'lmdb';
import type { Backend, ChunkBackend, Entry, RecordBackend } from '../backend.js';
import { CHUNK_BYTES } from '../blobs.js';
import { CHECKPOINT_PREFIX } from '../ids.js';
import { isFailedCommit } from './databases.js';
import { lockDirectory } from './lock.js';
import { embeddedQueue } from './queue.js';
import { StoreFile } from './store-file.js';

const LEAST_FREE_BYTES = 2 ** 20;
/** Removing a chunk may map all of its pages, so the file gets the chance to unmap them between batches. */
const REMOVED_AT_ONCE = 128;

/** Keys are "prefix/rest", and "0" is the character after "/". */
function endOf(prefix: string): string {
  return `${prefix}0`;
}

async function orFull<Result>(write: Promise<Result>): Promise<Result> {
  try {
    return await write;
  } catch (error) {
    if (!isFailedCommit(error)) throw error;
    throw new ProblemError(
      507,
      'storage_full',
      'The data folder cannot be written to, most likely because its disk is full. What is stored is intact.',
    );
  }
}

function keyOf({ collection, id }: Pick<Entry, 'collection' | 'id'>): string {
  return `${collection}/${id}`;
}

function textAt(database: Database<Buffer, string>, key: string): string | null {
  const bytes = database.getBinaryFast(key);
  return bytes?.toString('utf8', 0, bytes.length) ?? null;
}

function embeddedRecords(file: StoreFile): RecordBackend {
  return {
    get: (collection, id) => file.read(({ records }) => textAt(records, keyOf({ collection, id }))),
    commit: (expected, writes) =>
      file.write('records', writes.map(keyOf), async ({ records }) => {
        const isApplied = await orFull(
          records.childTransaction(() => {
            if (expected.some((entry) => textAt(records, keyOf(entry)) !== entry.text)) return false;
            for (const entry of writes) {
              if (entry.text === null) records.removeSync(keyOf(entry));
              else records.putSync(keyOf(entry), Buffer.from(entry.text));
            }
            return true;
          }),
        );
        if (isApplied) await records.flushed;
        return isApplied;
      }),
    ids: (collection, limit, before) =>
      file.read(({ records }) => {
        const start = before === undefined ? endOf(collection) : `${collection}/${before}`;
        const keys = records.getKeys({ start, end: `${collection}/`, reverse: true, exclusiveStart: true, limit });
        return [...keys].map((key) => key.slice(collection.length + 1));
      }),
    count: (collection) =>
      file.read(({ records }) => records.getKeysCount({ start: `${collection}/`, end: endOf(collection) })),
    onChange: () => undefined,
  };
}

function embeddedChunks(file: StoreFile): ChunkBackend {
  return {
    async put(group, name, chunk) {
      const key = `${group}/${name}`;
      await orFull(file.write('chunks', [key], ({ chunks }) => chunks.put(key, chunk)));
    },
    async get(group, name) {
      // LMDB reads at once, so without this a large blob would hold the event loop from its first chunk to its last.
      await nextTurn();
      const chunk = await file.read(({ chunks }) => chunks.getBinary(`${group}/${name}`) ?? null);
      file.noteRead(chunk?.length ?? 0);
      return chunk;
    },
    async remove(group) {
      const keys = await file.read(({ chunks }) => [...chunks.getKeys({ start: `${group}/`, end: endOf(group) })]);
      // A checkpoint holds no labels, and the next one uses its pages, so it is not worth a rewrite of the store.
      const mustErase = !group.startsWith(CHECKPOINT_PREFIX);
      while (keys.length > 0) {
        const batch = keys.splice(-REMOVED_AT_ONCE);
        await orFull(file.remove('chunks', batch, { mustErase }));
        if (batch.length === REMOVED_AT_ONCE) file.noteRead(REMOVED_AT_ONCE * CHUNK_BYTES);
      }
    },
    groups: () =>
      file.read(({ chunks }) => {
        const groups: string[] = [];
        for (let start = ''; ;) {
          const [key] = chunks.getKeys({ start, limit: 1 });
          if (key === undefined) return groups;
          const group = key.slice(0, key.indexOf('/'));
          groups.push(group);
          start = endOf(group);
        }
      }),
  };
}

export async function openEmbedded(directory: string, onError: (error: unknown) => void): Promise<Backend> {
  await mkdir(directory, { recursive: true });
  const unlock = await lockDirectory(directory);
  const file = await StoreFile.open(join(directory, 'store.mdb'), onError);
  return {
    records: embeddedRecords(file),
    chunks: embeddedChunks(file),
    queue: embeddedQueue(onError),
    async ping() {
      const { bavail, bsize, blocks } = await statfs(directory);
      if (blocks > 0 && bavail * bsize < LEAST_FREE_BYTES)
        throw new ProblemError(507, 'storage_full', 'The disk of the data folder is full. What is stored is intact.');
    },
    async close() {
      await file.close();
      await unlock();
    },
  };
}
