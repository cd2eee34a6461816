// Keeps a second process out of a data folder.
import { join } from 'node:path';
import { open } from 'lmdb';

/**
 * Registers as a reader of an empty database, and looks for other readers. LMDB ties each to a lock that the system
 * drops with its process, so a crash leaves nothing stale. Returns the function that unlocks.
 */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const database = open({ path: join(directory, 'owner.mdb') });
  const reader = database.useReadTransaction();
  const unlock = (): Promise<void> => {
    reader.done();
    return database.close();
  };
  database.readerCheck();
  const other = [...database.readerList().matchAll(/^\s*(\d+)\s/gm)]
    .map(([, pid]) => Number(pid))
    .find((pid) => pid !== process.pid);
  if (other === undefined) return unlock;
  await unlock();
  throw new Error(
    `The data folder ${directory} is in use by process ${other}. Stop it, choose another CROSSHATCH_DATA_DIR, or set REDIS_URL to run several processes.`,
  );
}
