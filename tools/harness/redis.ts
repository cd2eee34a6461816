// Real Redis servers of one's own, on free loopback ports.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { eventually, freePort, isInstalled, launch, temporaryDirectory, type Running } from './processes.js';

const NO_REDIS = 'redis-server was not found. Install it with "apt-get install redis-server" or "brew install redis".';
const PRIMARY_NAME = 'Crosshatch';
/** On a starved machine, a failover and a replica's full copy take minutes. */
const SETTLE_SECONDS = 600;

/** As docker-compose.yml runs it. */
export const DURABLE = ['--appendonly', 'yes', '--appendfsync', 'always', '--maxmemory-policy', 'noeviction'];

export interface RedisServer extends Running {
  url: string;
  port: number;
  /** After `stop`, on the same port and with the same files. */
  restart(): Promise<void>;
  /** Runs one command on a connection of its own. */
  call(command: string, ...values: (string | number)[]): Promise<unknown>;
}

function connected<Reply>(port: number, work: (redis: Redis) => Promise<Reply>): Promise<Reply> {
  const redis = new Redis(port, '127.0.0.1', { retryStrategy: null, commandTimeout: 10_000 });
  return work(redis.on('error', () => undefined)).finally(() => redis.disconnect());
}

/** `configuration` is the text of a file, in which a server also keeps what Sentinel tells it. */
export async function startRedis(options: readonly string[] = [], configuration = 'save ""'): Promise<RedisServer> {
  if (!isInstalled('redis-server')) throw new Error(NO_REDIS);
  const [port, directory] = [await freePort(), temporaryDirectory()];
  const file = join(directory, 'redis.conf');
  writeFileSync(file, `${configuration}\n`);
  const args = [file, '--port', String(port), '--bind', '127.0.0.1', '--dir', directory, ...options];
  const start = (): Promise<Running> =>
    launch('redis-server', args, process.env, /Ready to accept conn|Sentinel ID is/);
  let running = await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    get child() {
      return running.child;
    },
    output: () => running.output(),
    stop: (signal) => running.stop(signal),
    restart: async () => void (running = await start()),
    call: (command, ...values) => connected(port, (redis) => redis.call(command, values)),
  };
}

/** A primary and its replica, once they are in step. */
export async function startPair(): Promise<[RedisServer, RedisServer]> {
  const configuration = 'save ""\nrepl-diskless-sync-delay 0';
  const primary = await startRedis(DURABLE, configuration);
  const replica = await startRedis(DURABLE, `${configuration}\nreplicaof 127.0.0.1 ${primary.port}`);
  if (!(await eventually(SETTLE_SECONDS, () => isReplicated(primary)))) throw new Error('The replica did not catch up');
  return [primary, replica];
}

/** A primary calls its replica online while that is still loading, so a write is sent through to it. */
async function isReplicated({ port }: RedisServer): Promise<boolean> {
  const [, replicas] = await connected(port, (redis) => Promise.all([redis.publish('probe', ''), redis.wait(1, 500)]));
  return replicas === 1;
}

/** Sentinel describes a server by a flat list of names and values. */
function fieldsOf(list: unknown): Partial<Record<string, string>> {
  const words = list as string[];
  return Object.fromEntries(words.flatMap((name, index) => (index % 2 ? [] : [[name, words[index + 1]]])));
}

/** Its own periods would make each failover take half a minute. */
async function startSentinel(configuration: string): Promise<RedisServer> {
  const sentinel = await startRedis(['--sentinel'], configuration);
  const periods = {
    'info-period': 500,
    'publish-period': 300,
    'ping-period': 200,
    'ask-period': 200,
    'tilt-period': 1000,
  };
  const hasten = async (): Promise<void> =>
    void (await sentinel.call('sentinel', 'debug', ...Object.entries(periods).flat()));
  await hasten();
  const restart = sentinel.restart.bind(sentinel);
  return Object.assign(sentinel, { restart: () => restart().then(hasten) });
}

export interface SentinelSet {
  servers: RedisServer[];
  sentinels: RedisServer[];
  /** What a process needs to use it. */
  environment: Record<string, string>;
  primary(): Promise<RedisServer>;
  /** Says whether the sentinel agreed to it. */
  orderFailover(sentinel: RedisServer): Promise<boolean>;
  /** Resolves when the replica is in step, and the sentinels could promote it. */
  untilSettled(): Promise<void>;
  stop(): Promise<void>;
}

/** A pair under three sentinels, which act after `downMilliseconds` of silence. */
export async function startSentinels(downMilliseconds: number): Promise<SentinelSet> {
  const servers = await startPair();
  const configuration = [
    `monitor ${PRIMARY_NAME} 127.0.0.1 ${servers[0].port} 2`,
    `down-after-milliseconds ${PRIMARY_NAME} ${downMilliseconds}`,
    `failover-timeout ${PRIMARY_NAME} 3000`,
  ].map((line) => `sentinel ${line}`);
  const sentinels = await Promise.all([0, 1, 2].map(() => startSentinel(configuration.join('\n'))));
  const ask = (question: string): Promise<string[][]> =>
    Promise.all(sentinels.map((sentinel) => sentinel.call('sentinel', question, PRIMARY_NAME) as Promise<string[]>));

  async function primary(): Promise<RedisServer> {
    const ports = (await ask('get-master-addr-by-name')).map(([, port]) => Number(port));
    return servers.find(({ port }) => ports.filter((other) => other === port).length >= 2) as RedisServer;
  }
  async function isSettled(): Promise<boolean> {
    const current = await primary();
    // A failover that is under way, or a server that is down, shows as a further flag.
    const primaries = (await ask('master')).map(fieldsOf);
    const replicas = (await ask('replicas')).map(([only]) => fieldsOf(only));
    return (
      primaries.every(
        (view) => view.flags === 'master' && view.port === String(current.port) && view['num-other-sentinels'] === '2',
      ) &&
      replicas.every((view) => view.flags === 'slave' && view['master-link-status'] === 'ok') &&
      isReplicated(current)
    );
  }
  async function untilSettled(): Promise<void> {
    if (!(await eventually(SETTLE_SECONDS, isSettled))) throw new Error('Redis and its sentinels did not settle');
  }
  await untilSettled();
  return {
    servers,
    sentinels,
    environment: {
      REDIS_URL: `redis://${PRIMARY_NAME}`,
      CROSSHATCH_REDIS_SENTINELS: sentinels.map(({ port }) => `127.0.0.1:${port}`).join(),
    },
    primary,
    orderFailover: async (sentinel) => (await sentinel.call('sentinel', 'failover', PRIMARY_NAME)) === 'OK',
    untilSettled,
    stop: async () => void (await Promise.all([...sentinels, ...servers].map((server) => server.stop('SIGKILL')))),
  };
}
