// Real Redis servers of one's own, on free loopback ports.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { eventually, freePort, isInstalled, launch, temporaryDirectory, type Running } from './processes.js';

const NO_REDIS = 'redis-server was not found. Install it with "apt-get install redis-server" or "brew install redis".';
const PRIMARY_NAME = 'Crosshatch';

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
    call(command, ...values) {
      const redis = new Redis(port, '127.0.0.1', { retryStrategy: null, commandTimeout: 10_000 });
      return redis
        .on('error', () => undefined)
        .call(command, values)
        .finally(() => redis.disconnect());
    },
  };
}

/** A primary and its replica, once they are in step. */
export async function startPair(): Promise<[RedisServer, RedisServer]> {
  const configuration = 'save ""\nrepl-diskless-sync-delay 0';
  const primary = await startRedis(DURABLE, configuration);
  const replica = await startRedis(DURABLE, `${configuration}\nreplicaof 127.0.0.1 ${primary.port}`);
  await untilReplicated(() => Promise.resolve(primary));
  return [primary, replica];
}

async function untilReplicated(primary: () => Promise<RedisServer>): Promise<void> {
  const isInStep = async (): Promise<boolean> =>
    /state=online,offset=\d+,lag=[01]\b/.test(String(await (await primary()).call('info')));
  if (!(await eventually(90, isInStep))) throw new Error('The replica did not catch up');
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
  async function untilSettled(): Promise<void> {
    await untilReplicated(primary);
    const areReady = async (): Promise<boolean> =>
      (await ask('master')).every((state) => /flags,master,.*num-other-sentinels,2/.test(String(state))) &&
      (await ask('replicas')).every(
        (state) => /flags,slave,.*master-link-status,ok/.test(String(state)) && !String(state).includes('_down'),
      );
    if (!(await eventually(90, areReady))) throw new Error('The sentinels did not settle');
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
