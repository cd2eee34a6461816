// What a kind of job is given, and what it returns.
import type { Progress } from '@crosshatch/contract';
import type { Limits } from '@crosshatch/sampler-core/check';
import type { NamedBlobs, Storage } from '@crosshatch/storage';
import type { ColumnHandover } from '@crosshatch/tables/side-by-side';
import type { ThreadPool } from '@crosshatch/threads';
import type { Logger } from 'pino';
import type { Memories } from '../memories.js';
import type { WorkerTasks } from '../worker-tasks.js';

export interface Workshop {
  storage: Storage;
  pool: ThreadPool<WorkerTasks>;
  memories: Memories;
  /** From an API in the same process. */
  handover?: ColumnHandover;
  fitLimits: Limits;
  checkpointSeconds: number;
}

export interface Attempt {
  claim: string;
  log: Logger;
  /** Aborts when the job is canceled, deleted or taken over, and when the worker must stop. */
  signal: AbortSignal;
  report: (progress: Progress) => void;
  /** Stores blobs, which stay invisible unless the job succeeds. */
  store: (blobs: NamedBlobs) => Promise<void>;
}

export interface Outcome {
  result: unknown;
  layout: unknown;
}
