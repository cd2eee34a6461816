// A real redis-server of one's own, on a free loopback port.
import { freePort, isInstalled, launch, temporaryDirectory, type Running } from './processes.js';

const NO_REDIS = 'redis-server was not found. Install it with "apt-get install redis-server" or "brew install redis".';

/** As docker-compose.yml runs it. */
export const DURABLE = ['--appendonly', 'yes', '--appendfsync', 'always', '--maxmemory-policy', 'noeviction'];

export interface RedisServer extends Pick<Running, 'child' | 'stop'> {
  url: string;
  /** After `stop`, on the same port and with the same files. */
  restart(): Promise<void>;
}

export async function startRedis(options: readonly string[] = []): Promise<RedisServer> {
  if (!isInstalled('redis-server')) throw new Error(NO_REDIS);
  const port = await freePort();
  const args = ['--port', String(port), '--bind', '127.0.0.1', '--dir', temporaryDirectory(), '--save', '', ...options];
  const start = (): Promise<Running> => launch('redis-server', args, process.env, /Ready to accept connections/);
  let running = await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    get child() {
      return running.child;
    },
    stop: (signal) => running.stop(signal),
    restart: async () => void (running = await start()),
  };
}
