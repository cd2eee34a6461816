// A BullMQ queue for each lane.
import { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { JobQueue, Lane } from '../backend.js';
import { connect, orUnavailable, PREFIX } from './connection.js';

/** A job whose worker died is taken again within about the sum of these. */
const LOCK_MILLISECONDS = 10_000;
const STALLED_CHECK_MILLISECONDS = 3000;

export function redisQueue(
  url: string,
  redis: Redis,
  onError: (error: unknown) => void,
): JobQueue & { close(): Promise<void> } {
  const prefix = `${PREFIX}:queue`;
  const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
  const queues = new Map<Lane, Queue>();
  const queueOf = (lane: Lane): Queue => {
    const queue =
      queues.get(lane) ?? new Queue(lane, { connection: redis, prefix, defaultJobOptions }).on('error', onError);
    queues.set(lane, queue);
    return queue;
  };

  return {
    async enqueue(lane, id) {
      // The ping fails at once where `add` would wait for a connection.
      await orUnavailable(redis.ping());
      await orUnavailable(queueOf(lane).add('job', {}, { jobId: id }));
    },

    consume(lane, concurrency, handle) {
      const connection = connect(url, { maxRetriesPerRequest: null }, onError);
      const inHand = new Set<Promise<void>>();
      const worker = new Worker(
        lane,
        async ({ id = '' }) => {
          const handling = handle(id).catch(onError);
          inHand.add(handling);
          await handling;
          inHand.delete(handling);
        },
        {
          connection,
          prefix,
          concurrency,
          lockDuration: LOCK_MILLISECONDS,
          stalledInterval: STALLED_CHECK_MILLISECONDS,
          // The job's record counts its attempts.
          maxStalledCount: 1000,
          runRetryDelay: 1000,
        },
      ).on('error', onError);
      return async () => {
        // Without Redis an orderly close would never end.
        await worker.close(connection.status !== 'ready');
        await Promise.all(inHand);
        connection.disconnect();
      };
    },

    close: async () => void (await Promise.all([...queues.values()].map((queue) => queue.close()))),
  };
}
