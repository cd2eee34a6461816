// The databases in one LMDB file.
import { open, type Database, type RootDatabase } from 'lmdb';

/** The databases that hold data. */
export const DATA = ['records', 'chunks'] as const;
export type DataName = (typeof DATA)[number];

/** The key that `state` has while no deleted data lie in the file's free pages. */
export const ERASED = 'erased';

export type Databases = Record<DataName | 'state', Database<Buffer, string>> & { root: RootDatabase };

export function openDatabases(path: string): Databases {
  // A batch for each turn of the event loop would have a promise that nobody handles if its commit fails.
  const root = open({ path, eventTurnBatching: false });
  const named = (name: string): Database<Buffer, string> => root.openDB(name, { encoding: 'binary' });
  return { root, records: named('records'), chunks: named('chunks'), state: named('state') };
}

export function lockFileOf(path: string): string {
  return `${path}-lock`;
}

/** Whether a write failed in its commit. A full disk shows as any of several errors, a short write among them. */
export function isFailedCommit(error: unknown): boolean {
  const { commitError } = error as { commitError?: Promise<unknown> };
  commitError?.catch(() => undefined);
  return commitError !== undefined;
}
