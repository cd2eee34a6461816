// Takes jobs from the queue until it is told to stop.
import { setMaxListeners } from 'node:events';
import type { Limits } from '@crosshatch/sampler-core/check';
import { sweep, type Retention, type Storage } from '@crosshatch/storage';
import type { ColumnHandover } from '@crosshatch/tables/side-by-side';
import { ThreadPool } from '@crosshatch/threads';
import { Destinations } from '@crosshatch/webhooks';
import type { Logger } from 'pino';
import { attemptJob } from './attempt.js';
import { compactObservations } from './compaction.js';
import { deliverWebhooks } from './deliveries.js';
import type { Workshop } from './jobs/job.js';
import { Memories } from './memories.js';
import { rehearse } from './rehearsal.js';
import { logFailure, repeat } from './repeat.js';
import { fireSchedules } from './schedules.js';

export interface WorkerSettings {
  threads: number;
  rehearses: boolean;
  /** Small jobs at a time. One large job runs beside them. */
  concurrency: number;
  maxAttempts: number;
  fitLimits: Limits;
  /** How long a fit samples between checkpoints. Infinity takes none. */
  checkpointSeconds: number;
  /** How long running jobs get to finish when the worker stops. */
  drainSeconds: number;
  retention: Retention;
  webhookNetworks: readonly string[];
}

export interface Worker {
  close(): Promise<void>;
}

const RECOVERY_MILLISECONDS = 5000;
const SWEEP_MILLISECONDS = 3_600_000;

export function startWorker(
  storage: Storage,
  settings: WorkerSettings,
  log: Logger,
  handover?: ColumnHandover,
): Worker {
  const workshop: Workshop = {
    storage,
    pool: new ThreadPool(new URL('./worker-tasks.js', import.meta.url), settings.threads, (err) =>
      log.error({ err }, 'a thread failed'),
    ),
    memories: new Memories(),
    handover,
    fitLimits: settings.fitLimits,
    checkpointSeconds: settings.checkpointSeconds,
  };
  if (settings.rehearses) rehearse(workshop).catch(logFailure('rehearsing a fit', log));
  const shutdown = new AbortController();
  setMaxListeners(0, shutdown.signal);
  const rules = { maxAttempts: settings.maxAttempts, shutdown: shutdown.signal };
  const handle = (id: string): Promise<void> => {
    const ofJob = log.child({ jobId: id });
    return attemptJob(workshop, id, rules, ofJob).catch(logFailure('recording an attempt', ofJob));
  };
  const consumers = [
    storage.queue.consume('small', settings.concurrency, handle),
    storage.queue.consume('large', 1, handle),
  ];

  const destinations = new Destinations(settings.webhookNetworks);
  const { retention } = settings;
  const sweepMilliseconds = Math.min(SWEEP_MILLISECONDS, retention.keepMilliseconds / 4, retention.orphanMilliseconds);
  const chores = [
    fireSchedules(storage, log),
    compactObservations(workshop, log),
    repeat('recovering lost work', RECOVERY_MILLISECONDS, log, () => storage.backlog.requeueLost()).stop,
    repeat('removing expired data', sweepMilliseconds, log, () => sweep(storage, retention)).stop,
    deliverWebhooks(storage, destinations, log),
  ];

  return {
    async close() {
      const deadline = setTimeout(() => shutdown.abort(), 1000 * settings.drainSeconds);
      await Promise.all([...consumers, ...chores].map((stop) => stop()));
      clearTimeout(deadline);
      await workshop.pool.close();
    },
  };
}
