// What a storage mode provides. Everything above these interfaces is the same in both modes.

import type { Schedule } from '@crosshatch/contract';

export interface Entry {
  collection: string;
  id: string;
  /** Null for a record that is absent, or is to be removed. */
  text: string | null;
}

export interface RecordBackend {
  get(collection: string, id: string): Promise<string | null>;
  /** Applies all `writes` at once if every entry of `expected` still holds, and says whether it did. */
  commit(expected: readonly Entry[], writes: readonly Entry[]): Promise<boolean>;
  /** In descending order, starting below `before` if it is given. */
  ids(collection: string, limit: number, before?: string): Promise<string[]>;
  count(collection: string): Promise<number>;
  /** Hears of writes by other processes. A notice can be lost with a connection, so listeners must also poll. */
  onChange(listener: (collection: string, id: string) => void): void;
}

export interface ChunkBackend {
  put(group: string, key: string, chunk: Buffer): Promise<void>;
  get(group: string, key: string): Promise<Buffer | null>;
  remove(group: string): Promise<void>;
  groups(): Promise<string[]>;
}

/** Each lane has its own line, so that small jobs never wait behind large ones. */
export type Lane = 'small' | 'large';

/** Carries the ids of jobs to workers. The job's record is the truth; the queue may repeat an id, or lose one. */
export interface JobQueue {
  /** Does nothing if the job is already waiting or being handled. */
  enqueue(lane: Lane, id: string): Promise<void>;
  /** Returns a function that stops taking jobs, and resolves when those in hand are done. */
  consume(lane: Lane, concurrency: number, handle: (id: string) => Promise<void>): () => Promise<void>;
}

/** Timers for named models. A model's record says when it is due, so a timer that fires twice or is lost does no harm. */
export interface Schedules {
  set(name: string, schedule: Schedule | null): Promise<void>;
  consume(handle: (name: string) => Promise<void>): () => Promise<void>;
}

export interface Backend {
  records: RecordBackend;
  chunks: ChunkBackend;
  queue: JobQueue;
  schedules: Schedules;
  /** Rejects if storage cannot be reached. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
