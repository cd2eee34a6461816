// What a storage mode provides. Everything above these interfaces is the same in both modes.

/** The collection that says who has adopted each group of blobs. A group without an entry is being written, or is an orphan. */
export const GROUP_OWNERS = 'blobOwners';

export interface Entry {
  collection: string;
  id: string;
  /** Null for a record that is absent, or is to be removed. */
  text: string | null;
}

export interface RecordBackend {
  get(collection: string, id: string): Promise<string | null>;
  /** For a store where that saves round trips. */
  getMany?(collection: string, ids: readonly string[]): Promise<(string | null)[]>;
  /** What is read may still be lost in a failover, so a transaction that only reads is committed too. */
  readonly commitsReads?: boolean;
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
export const LANES = ['small', 'large'] as const;
export type Lane = (typeof LANES)[number];

/** Carries the ids of jobs to workers. The job's record is the truth; the queue may repeat an id, or lose one. */
export interface JobQueue {
  /** Does nothing if the job is already waiting or being handled. */
  enqueue(lane: Lane, id: string): Promise<void>;
  /** Those that are waiting or being handled. */
  ids(): Promise<string[]>;
  /** The live processes that take jobs. */
  countWorkers(): Promise<number>;
  /**
   * No job is handed over while a live worker is handling it. Returns a function that stops taking jobs, and resolves
   * when those in hand are done.
   */
  consume(lane: Lane, concurrency: number, handle: (id: string) => Promise<void>): () => Promise<void>;
}

export interface Backend {
  records: RecordBackend;
  chunks: ChunkBackend;
  queue: JobQueue;
  /** What its operator should be told at start. */
  warnings?: readonly string[];
  /** Rejects with the reason if a write would fail now. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
