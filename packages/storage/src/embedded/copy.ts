// Copies the live entries of a store into a new file, while the store is in use. LMDB's own copy is of one moment, so
// writes would have to wait for all of it.
import { chmod, rm, stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { DATA, isFailedCommit, lockFileOf, openDatabases, type Databases, type DataName } from './databases.js';

export type ChangedKeys = Record<DataName, Set<string>>;

/** Of one commit, which is gathered in one turn of the event loop. */
const BATCH_BYTES = 2 ** 22;
const BATCH_KEYS = 500;
const SPARE_ROOM = 1.1;

export async function removeCopy(path: string): Promise<void> {
  for (const file of [path, lockFileOf(path)]) await rm(file, { force: true });
}

function liveBytes(databases: Databases): number {
  return DATA.reduce((total, name) => {
    const stats = databases[name].getStats() as Record<
      'pageSize' | 'treeBranchPageCount' | 'treeLeafPageCount' | 'overflowPages',
      number
    >;
    return total + stats.pageSize * (stats.treeBranchPageCount + stats.treeLeafPageCount + stats.overflowPages);
  }, 0);
}

/** An empty store with the permissions of the original. Refuses to fill the disk, which would stop other writes. */
export async function createCopy(source: Databases, sourcePath: string, path: string): Promise<Databases> {
  const [{ bavail, bsize }, needed] = [await statfs(dirname(path)), SPARE_ROOM * liveBytes(source)];
  if (bavail * bsize < needed) throw new Error(`The disk lacks ${Math.ceil(needed / 2 ** 20)} MiB for a copy.`);
  const { mode } = await stat(sourcePath);
  const copy = openDatabases(path);
  await chmod(path, mode).catch(() => undefined);
  return copy;
}

/** Makes `target` agree with `source` on these keys. */
async function copyKeys(source: Databases, target: Databases, name: DataName, keys: readonly string[]): Promise<void> {
  for (let next = 0; next < keys.length;) {
    const batch = new Map<string, Buffer | undefined>();
    for (let bytes = 0; next < keys.length && bytes < BATCH_BYTES && batch.size < BATCH_KEYS; next++) {
      const key = keys[next] as string;
      const value = source[name].getBinary(key);
      batch.set(key, value);
      bytes += value?.length ?? 0;
    }
    await target[name]
      .childTransaction(() => {
        for (const [key, value] of batch) {
          if (value) target[name].putSync(key, value);
          else target[name].removeSync(key);
        }
      })
      .catch((error: Error) => {
        throw isFailedCommit(error) ? new Error('The copy could not be written; the disk may be full.') : error;
      });
  }
}

/** What is written meanwhile may be missed, and is left to `copyChanged`. */
export async function copyAll(source: Databases, target: Databases, signal: AbortSignal): Promise<void> {
  for (const name of DATA) {
    for (let start: string | undefined; ;) {
      signal.throwIfAborted();
      const keys = [...source[name].getKeys({ start, exclusiveStart: start !== undefined, limit: BATCH_KEYS })];
      if (keys.length === 0) break;
      await copyKeys(source, target, name, keys);
      start = keys.at(-1);
    }
  }
}

/** Empties `changed` as it starts, so that it gathers the keys for the next call. */
export async function copyChanged(source: Databases, target: Databases, changed: ChangedKeys): Promise<void> {
  for (const name of DATA) {
    const keys = [...changed[name]];
    changed[name].clear();
    await copyKeys(source, target, name, keys);
  }
  await target.root.flushed;
}
