// Takes jobs from the queue until it is told to stop.
import { setMaxListeners } from 'node:events';
import type { Limits } from '@crosshatch/sampler-core/internal';
import type { Storage } from '@crosshatch/storage';
import { ThreadPool } from '@crosshatch/threads';
import type { Logger } from 'pino';
import { attemptJob } from './attempt.js';
import type { Workshop } from './jobs/job.js';
import { Memories } from './memories.js';

export interface WorkerSettings {
  threads: number;
  /** Small jobs at a time. One large job runs beside them. */
  concurrency: number;
  maxAttempts: number;
  fitLimits: Limits;
  /** How long running jobs get to finish when the worker stops. */
  drainSeconds: number;
}

export interface Worker {
  close(): Promise<void>;
}

const REQUEUE_MILLISECONDS = 5000;

export function startWorker(storage: Storage, settings: WorkerSettings, log: Logger): Worker {
  const workshop: Workshop = {
    storage,
    pool: new ThreadPool(new URL('./tasks.js', import.meta.url), settings.threads),
    memories: new Memories(),
    fitLimits: settings.fitLimits,
  };
  const shutdown = new AbortController();
  setMaxListeners(0, shutdown.signal);
  const rules = { maxAttempts: settings.maxAttempts, shutdown: shutdown.signal };
  const handle = (id: string): Promise<void> => attemptJob(workshop, id, rules, log.child({ jobId: id }));
  const consumers = [
    storage.queue.consume('small', settings.concurrency, handle),
    storage.queue.consume('large', 1, handle),
  ];

  const requeue = (): void =>
    void storage.jobs.requeueUnfinished().catch((err: unknown) => log.warn({ err }, 'could not check for lost jobs'));
  const timer = setInterval(requeue, REQUEUE_MILLISECONDS);
  requeue();

  return {
    async close() {
      clearInterval(timer);
      const deadline = setTimeout(() => shutdown.abort(), 1000 * settings.drainSeconds);
      await Promise.all(consumers.map((stop) => stop()));
      clearTimeout(deadline);
      await workshop.pool.close();
    },
  };
}
