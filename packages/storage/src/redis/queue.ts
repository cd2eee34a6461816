// A BullMQ queue for each lane.
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { LANES, type JobQueue, type Lane } from '../backend.js';
import type { Connections } from './connection.js';
import { QUEUE_PREFIX } from './keys.js';
import type { Leases } from './leases.js';

const RETRY_MILLISECONDS = 1000;
const BLOCK_SECONDS = 2;
const CLOSE_MILLISECONDS = 1000;
/** Expected after an outage, and harmless, since the lease says who runs a job. */
const LOST_LOCK = /^(?:could not renew lock|Missing (?:key|lock) for job|Lock mismatch|Job \S+ is not in the active)/;

/** BullMQ would keep a failure of its first INFO for good, and wait for a connection where a request must not. */
const SHARED_OPTIONS = { prefix: QUEUE_PREFIX, skipVersionCheck: true, skipWaitingForReady: true };

/** When Redis refuses to hand out a job, as a full one does, BullMQ's own worker asks again without a pause. */
class PatientWorker extends Worker {
  protected override async moveToActive(token: string, name?: string): Promise<Job> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await sleep(RETRY_MILLISECONDS);
      throw error;
    }
  }
}

export class RedisQueue implements JobQueue {
  private readonly queues: Record<Lane, Queue>;

  constructor(
    private readonly connections: Connections,
    redis: Redis,
    private readonly leases: Leases,
    private readonly onError: (error: unknown) => void,
  ) {
    const defaultJobOptions = { removeOnComplete: true, removeOnFail: true };
    const open = (lane: Lane): Queue =>
      new Queue(lane, { ...SHARED_OPTIONS, connection: redis, defaultJobOptions }).on('error', connections.report);
    this.queues = { small: open('small'), large: open('large') };
  }

  async enqueue(lane: Lane, id: string): Promise<void> {
    await this.connections.orProblem(this.queues[lane].add('job', {}, { jobId: id }));
  }

  async ids(): Promise<string[]> {
    const lists = LANES.map((lane) => this.queues[lane].getRanges(['wait', 'active'], 0, -1));
    return (await this.connections.orProblem(Promise.all(lists))).flat();
  }

  countWorkers(): Promise<number> {
    return this.leases.countWorkers();
  }

  consume(lane: Lane, concurrency: number, handle: (id: string) => Promise<void>): () => Promise<void> {
    const { connections, leases } = this;
    const stopping = new AbortController();
    const inHand = new Set<Promise<void>>();
    const process = async ({ id = '' }: Job): Promise<void> => {
      const handling = leases.holding(id, stopping.signal, () => handle(id)).catch(this.onError);
      inHand.add(handling);
      await handling;
      inHand.delete(handling);
    };
    const socketTimeout = 1000 * BLOCK_SECONDS + connections.timeoutMilliseconds;
    const connection = connections.open({ maxRetriesPerRequest: null, socketTimeout });
    const worker = new PatientWorker(lane, process, {
      ...SHARED_OPTIONS,
      connection,
      concurrency,
      drainDelay: BLOCK_SECONDS,
      // So a dead worker's job is on offer again by the time that its lease may be taken.
      lockDuration: 5 * leases.beatMilliseconds,
      stalledInterval: leases.beatMilliseconds,
      // The job's record counts its attempts.
      maxStalledCount: 1000,
      runRetryDelay: RETRY_MILLISECONDS,
    }).on('error', (error) => LOST_LOCK.test(error.message) || connections.report(error));
    leases.startBeating();

    return async () => {
      stopping.abort();
      const closing = worker.close().catch(connections.report);
      await Promise.all(inHand);
      // An orderly close needs Redis, which may go at any moment.
      await Promise.race([closing, sleep(CLOSE_MILLISECONDS)]);
      connection.disconnect();
    };
  }

  async close(): Promise<void> {
    this.leases.stopBeating();
    await Promise.all(LANES.map((lane) => this.queues[lane].close()));
  }
}
