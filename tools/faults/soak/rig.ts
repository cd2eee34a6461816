// Two APIs and two workers on a Redis under Sentinel, and the faults that can befall them.
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, type Running } from '../../harness/processes.js';
import { startSentinels, type RedisServer, type SentinelSet } from '../../harness/redis.js';
import { startProcess, type Process } from '../../harness/service.js';

const ROLES = ['api', 'api', 'worker', 'worker'];
/** Periods are short, so that a pause may or may not outlast each of them. */
const SETTINGS = {
  CROSSHATCH_REDIS_REPLICAS: '1',
  CROSSHATCH_REDIS_TIMEOUT_SECONDS: '2',
  CROSSHATCH_TAKEOVER_SECONDS: '3',
  CROSSHATCH_ORPHAN_SECONDS: '3',
  CROSSHATCH_CHECKPOINT_SECONDS: '0.1',
  CROSSHATCH_DRAIN_SECONDS: '0.05',
  CROSSHATCH_MAX_ATTEMPTS: '1000',
  CROSSHATCH_THREADS: '1',
  CROSSHATCH_API_THREADS: '1',
};
/** How long the service may take to work again. Redis's own recovery is not counted against it. */
export const PATIENCE_SECONDS = 180;
const DOWN_MILLISECONDS = 1500;
const LONGEST_PAUSE_MILLISECONDS = 4000;

export interface Rig {
  redis: SentinelSet;
  /** The APIs come first. */
  processes: Process[];
  /** Those that have been stopped too. */
  everStarted: Process[];
  /** When Redis had recovered from the last fault, by `performance.now()`. Infinite during one. */
  calmSince: number;
  /** Starts the process of this place, which is empty. */
  start(place: number): Promise<void>;
  stop(): Promise<void>;
}

export async function startRig(): Promise<Rig> {
  const redis = await startSentinels(DOWN_MILLISECONDS);
  const rig: Rig = {
    redis,
    processes: [],
    everStarted: [],
    calmSince: Infinity,
    async start(place) {
      const started = await startProcess(ROLES[place] as string, { ...redis.environment, ...SETTINGS });
      rig.everStarted.push((rig.processes[place] = started));
    },
    stop: async () =>
      void (await Promise.all([...rig.processes.map((running) => running.stop('SIGKILL')), redis.stop()])),
  };
  await Promise.all(ROLES.map((_, place) => rig.start(place)));
  rig.calmSince = performance.now();
  return rig;
}

/** `chance` and `length` are uniform on [0, 1), and choose the victim and how long the fault lasts. */
type Fault = (rig: Rig, chance: number, length: number) => Promise<unknown>;

function pick<Item>(items: readonly Item[], chance: number): Item {
  return items[Math.floor(chance * items.length)] as Item;
}

function restartProcess(signal: NodeJS.Signals): Fault {
  return async (rig, chance) => {
    const place = Math.floor(chance * ROLES.length);
    const exitCode = await rig.processes[place]?.stop(signal);
    if (signal === 'SIGTERM' && exitCode !== 0) throw new Error(`SIGTERM gave the exit code ${exitCode}`);
    await rig.start(place);
  };
}

async function pause({ child }: Pick<Running, 'child'>, length: number): Promise<void> {
  child.kill('SIGSTOP');
  await sleep(length * LONGEST_PAUSE_MILLISECONDS);
  child.kill('SIGCONT');
}

async function restartServer(server: RedisServer, whileDown: () => Promise<unknown>): Promise<void> {
  await server.stop('SIGKILL');
  await whileDown();
  await server.restart();
}

function untilReplaced({ redis }: Rig, old: RedisServer): Promise<boolean> {
  return eventually(30, async () => (await redis.primary()) !== old);
}

export const FAULTS: Record<string, Fault> = {
  'kill -9': restartProcess('SIGKILL'),
  SIGTERM: restartProcess('SIGTERM'),
  // It is not waited for, so the next fault may overlap it.
  pause: ({ processes }, chance, length) => Promise.resolve(void pause(pick(processes, chance), length)),
  'pause of the primary': async ({ redis }, _, length) => pause(await redis.primary(), length),
  'restart of Redis': ({ redis }, chance, length) =>
    restartServer(pick([...redis.servers, ...redis.servers, ...redis.sentinels], chance), () => sleep(1000 * length)),
  'cut connections': async ({ redis }) => {
    const primary = await redis.primary();
    for (const type of ['normal', 'pubsub']) await primary.call('client', 'kill', 'type', type);
  },
  'failover after a crash': async (rig) => {
    const old = await rig.redis.primary();
    await restartServer(old, () => untilReplaced(rig, old));
  },
  'failover by order': async (rig, chance) => {
    const old = await rig.redis.primary();
    await eventually(30, () => rig.redis.orderFailover(pick(rig.redis.sentinels, chance)));
    await untilReplaced(rig, old);
  },
};
