// Keeps a second process out of a data folder.
import { join } from 'node:path';
import { open, type RootDatabase } from 'lmdb';

function readerIds(database: RootDatabase): number[] {
  database.readerCheck();
  return [...database.readerList().matchAll(/^\s*(\d+)\s/gm)].map(([, pid]) => Number(pid));
}

/** Null if a process with our id got there first, which LMDB reports by having no transaction to give. */
function register(database: RootDatabase): { done(): void } | null {
  try {
    return database.useReadTransaction();
  } catch (error) {
    if (readerIds(database).length > 0) return null;
    throw error;
  }
}

/**
 * Registers as a reader of an empty database, and looks for other readers. LMDB ties each to a lock that the system
 * drops with its process, so a crash leaves nothing stale. Returns the function that unlocks.
 */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const database = open({ path: join(directory, 'owner.mdb') });
  // Processes in two containers can have the same id, so a reader that is there before us is never taken for ours.
  const reader = readerIds(database).length === 0 ? register(database) : null;
  const unlock = (): Promise<void> => {
    reader?.done();
    return database.close();
  };
  const other = readerIds(database).find((pid) => pid !== process.pid);
  if (reader && other === undefined) return unlock;
  await unlock();
  const owner = other ?? `${process.pid} of another container`;
  throw new Error(
    `The data folder ${directory} is in use by process ${owner}. Stop it, choose another CROSSHATCH_DATA_DIR, or set REDIS_URL to run several processes.`,
  );
}
