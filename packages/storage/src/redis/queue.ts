// A BullMQ queue for each lane, and one that holds a job scheduler for each scheduled model.
import { Queue, Worker, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import type { JobQueue, Schedules } from '../backend.js';
import { connect, orUnavailable, PREFIX } from './connection.js';

/** A job whose worker died is taken again within about the sum of these. */
const LOCK_MILLISECONDS = 10_000;
const STALLED_CHECK_MILLISECONDS = 3000;
const SCHEDULES = 'schedules';

const prefix = `${PREFIX}:queue`;
const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };

export function redisQueues(
  url: string,
  redis: Redis,
  onError: (error: unknown) => void,
): { queue: JobQueue; schedules: Schedules; close(): Promise<void> } {
  const queues = new Map<string, Queue>();
  async function withQueue(name: string, command: (queue: Queue) => Promise<unknown>): Promise<void> {
    // The ping fails at once where BullMQ would wait for a connection.
    await orUnavailable(redis.ping());
    const queue =
      queues.get(name) ?? new Queue(name, { connection: redis, prefix, defaultJobOptions }).on('error', onError);
    queues.set(name, queue);
    await orUnavailable(command(queue));
  }

  function consume(name: string, concurrency: number, handle: (job: Job) => Promise<void>): () => Promise<void> {
    const connection = connect(url, { maxRetriesPerRequest: null }, onError);
    const inHand = new Set<Promise<void>>();
    const process = async (job: Job): Promise<void> => {
      const handling = handle(job).catch(onError);
      inHand.add(handling);
      await handling;
      inHand.delete(handling);
    };
    const worker = new Worker(name, process, {
      connection,
      prefix,
      concurrency,
      lockDuration: LOCK_MILLISECONDS,
      stalledInterval: STALLED_CHECK_MILLISECONDS,
      // The job's record counts its attempts.
      maxStalledCount: 1000,
      runRetryDelay: 1000,
    }).on('error', onError);
    return async () => {
      // Without Redis an orderly close would never end.
      await worker.close(connection.status !== 'ready');
      await Promise.all(inHand);
      connection.disconnect();
    };
  }

  return {
    queue: {
      enqueue: (lane, id) => withQueue(lane, (queue) => queue.add('job', {}, { jobId: id })),
      consume: (lane, concurrency, handle) => consume(lane, concurrency, ({ id = '' }) => handle(id)),
    },
    schedules: {
      set: (name, schedule) =>
        withQueue(SCHEDULES, (queue) =>
          schedule
            ? queue.upsertJobScheduler(
                name,
                { pattern: schedule.cron, tz: schedule.timezone },
                { name, opts: defaultJobOptions },
              )
            : queue.removeJobScheduler(name),
        ),
      consume: (handle) => consume(SCHEDULES, 1, ({ name }) => handle(name)),
    },
    close: async () => void (await Promise.all([...queues.values()].map((queue) => queue.close()))),
  };
}
