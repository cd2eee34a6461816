// Storage on Redis, which any number of processes may share.
import type { Backend } from '../backend.js';
import { RedisChunks } from './chunks.js';
import { Connections, unavailable } from './connection.js';
import { QUEUE_PREFIX } from './keys.js';
import { Leases } from './leases.js';
import { RedisQueue } from './queue.js';
import { redisRecords } from './records.js';
import { replicatedWrites, type Write } from './replication.js';
import { findShortcomings, refusalOf } from './requirements.js';
import type { RedisSettings } from './settings.js';

const DEFAULT_TAKEOVER_SECONDS = 8;
const PROBE = [`${QUEUE_PREFIX}:probe`, '', 'PX', 1000] as const;

/** Refuses a Redis that lacks something. One that is away is checked when it comes. */
export async function openRedis(settings: RedisSettings, onError: (error: unknown) => void): Promise<Backend> {
  const { replicas = 0, takeoverSeconds = DEFAULT_TAKEOVER_SECONDS } = settings;
  const waitsForReplicas = replicas > 0;
  const connections = new Connections(settings, onError);
  const open = connections.openFailingFast.bind(connections);
  // Chunks have a connection of their own, and so have writes that wait, so that a poll is never stuck behind them.
  const [reader, bulk, subscriber] = [open(), open(), open()];
  // A write may wait out the WAIT before it, and then two more, within its timeout.
  const write: Write = waitsForReplicas
    ? replicatedWrites(open(), replicas, connections.timeoutMilliseconds / 4)
    : (command) => command(reader);

  const refusal = (await connections.firstOutcomes()).map((error) => refusalOf(error, reader)).find(Boolean);
  const check = (): ReturnType<typeof findShortcomings> =>
    connections.orProblem(findShortcomings(reader, waitsForReplicas));
  const { faults, warnings } = refusal
    ? { faults: [refusal], warnings: [] }
    : await check().catch(() => ({ faults: [], warnings: [] }));
  if (faults.length) {
    connections.close();
    throw new Error(faults.join('\n'));
  }

  async function checkAgain(): Promise<void> {
    const lacking = (await check()).faults.join(' ');
    if (!lacking) return;
    onError(new Error(lacking));
    throw unavailable(lacking);
  }
  // It may be another server by now.
  reader.on('ready', () => void checkAgain().catch(() => undefined));

  const chunks = new RedisChunks(connections, bulk);
  const leases = new Leases(connections, reader, Math.ceil(1000 * takeoverSeconds));
  const queue = new RedisQueue(connections, reader, leases, onError);
  return {
    records: redisRecords({ connections, reader, subscriber, write, chunks, waitsForReplicas }),
    chunks,
    queue,
    warnings,
    async ping() {
      await checkAgain();
      await connections.orProblem(Promise.all([bulk.set(...PROBE), write((redis) => redis.set(...PROBE))]));
    },
    async close() {
      await queue.close();
      connections.close();
    },
  };
}
