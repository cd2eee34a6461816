// Storage in a folder, on LMDB, for one process.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ProblemError } from '@crosshatch/contract';
import { open, type Database } from 'lmdb';
import type { Backend, ChunkBackend, RecordBackend } from '../backend.js';
import { lockDirectory } from './lock.js';
import { embeddedQueue } from './queue.js';
import { embeddedSchedules } from './schedules.js';

/** Keys are "prefix/rest", and "0" is the character after "/". */
function endOf(prefix: string): string {
  return `${prefix}0`;
}

/** A full disk shows as any of several errors, a short write among them. */
async function orFull<Result>(write: Promise<Result>): Promise<Result> {
  try {
    return await write;
  } catch (error) {
    const { commitError } = error as { commitError?: Promise<unknown> };
    if (!commitError) throw error;
    commitError.catch(() => undefined);
    throw new ProblemError(
      507,
      'storage_full',
      'The data folder cannot be written to, most likely because its disk is full. What is stored is intact.',
    );
  }
}

function embeddedRecords(database: Database<string, string>): RecordBackend {
  const read = (collection: string, id: string): string | null => database.get(`${collection}/${id}`) ?? null;
  return {
    get: (collection, id) => Promise.resolve(read(collection, id)),
    async commit(expected, writes) {
      const isApplied = await orFull(
        database.childTransaction(() => {
          if (expected.some(({ collection, id, text }) => read(collection, id) !== text)) return false;
          for (const { collection, id, text } of writes) {
            if (text === null) database.removeSync(`${collection}/${id}`);
            else database.putSync(`${collection}/${id}`, text);
          }
          return true;
        }),
      );
      if (!isApplied) return false;
      await database.flushed;
      return true;
    },
    ids(collection, limit, before) {
      const start = before === undefined ? endOf(collection) : `${collection}/${before}`;
      const keys = database.getKeys({ start, end: `${collection}/`, reverse: true, exclusiveStart: true, limit });
      return Promise.resolve([...keys].map((key) => key.slice(collection.length + 1)));
    },
    count: (collection) => Promise.resolve(database.getKeysCount({ start: `${collection}/`, end: endOf(collection) })),
    onChange: () => undefined,
  };
}

function embeddedChunks(database: Database<Buffer, string>): ChunkBackend {
  return {
    put: async (group, key, chunk) => void (await orFull(database.put(`${group}/${key}`, chunk))),
    async get(group, key) {
      // LMDB reads at once, so without this a large blob would hold the event loop from its first chunk to its last.
      await nextTurn();
      return database.getBinary(`${group}/${key}`) ?? null;
    },
    async remove(group) {
      await Promise.all(
        [...database.getKeys({ start: `${group}/`, end: endOf(group) })].map((key) => orFull(database.remove(key))),
      );
    },
    groups() {
      const groups: string[] = [];
      for (let start = ''; ;) {
        const [key] = database.getKeys({ start, limit: 1 });
        if (key === undefined) return Promise.resolve(groups);
        const group = key.slice(0, key.indexOf('/'));
        groups.push(group);
        start = endOf(group);
      }
    },
  };
}

export async function openEmbedded(directory: string, onError: (error: unknown) => void): Promise<Backend> {
  await mkdir(directory, { recursive: true });
  const unlock = await lockDirectory(directory);
  // A batch for each turn of the event loop would have a promise that nobody handles if its commit fails.
  const root = open({ path: join(directory, 'store.mdb'), eventTurnBatching: false });
  return {
    records: embeddedRecords(root.openDB<string, string>('records', { encoding: 'string' })),
    chunks: embeddedChunks(root.openDB<Buffer, string>('chunks', { encoding: 'binary' })),
    queue: embeddedQueue(onError),
    schedules: embeddedSchedules(onError),
    ping: () => Promise.resolve(),
    async close() {
      await root.close();
      await unlock();
    },
  };
}
