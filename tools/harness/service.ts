// Runs the built service as real processes, in either storage mode.
import { fileURLToPath } from 'node:url';
import { Http } from './http.js';
import { launch, temporaryDirectory, type Running } from './processes.js';
import { startRedis, type RedisServer } from './redis.js';

export const COMMAND = fileURLToPath(new URL('../../services/cli/dist/main.js', import.meta.url));

export const MODES = ['embedded', 'redis'] as const;
export type Mode = (typeof MODES)[number];

export type Environment = Record<string, string>;

export interface Process extends Running {
  /** Leads nowhere for a worker. */
  http: Http;
}

/** The process sees none of the caller's own settings. `wrapper` is a command to run it under. */
export async function startProcess(
  role: string,
  settings: Environment,
  wrapper: readonly string[] = [],
): Promise<Process> {
  const env = {
    PATH: process.env.PATH,
    TMPDIR: temporaryDirectory(),
    PORT: '0',
    CROSSHATCH_LOG_LEVEL: 'warn',
    ...settings,
  };
  const [command = '', ...args] = [...wrapper, process.execPath, COMMAND, role];
  const running = await launch(command, args, env, /Crosshatch is .*\n/);
  return { ...running, http: new Http(/serving at (\S+)/.exec(running.output())?.[1] ?? '') };
}

export interface Deployment {
  http: Http;
  /** One that serves and works, or an API and then a worker. */
  processes: Process[];
  /** What another process needs to share this storage. */
  environment: Environment;
  redis: RedisServer | null;
  stop(): Promise<void>;
}

export async function deploy(
  mode: Mode,
  settings: Environment = {},
  redisOptions: readonly string[] = [],
): Promise<Deployment> {
  const redis = mode === 'redis' ? await startRedis(redisOptions) : null;
  const environment: Environment = {
    ...(redis ? { REDIS_URL: redis.url } : { CROSSHATCH_DATA_DIR: temporaryDirectory() }),
    ...settings,
  };
  const processes = await Promise.all(
    (redis ? ['api', 'worker'] : ['serve']).map((role) => startProcess(role, environment)),
  );
  return {
    get http() {
      return (processes[0] as Process).http;
    },
    processes,
    environment,
    redis,
    async stop() {
      await Promise.all(processes.map((running) => running.stop('SIGKILL')));
      await redis?.stop('SIGKILL');
    },
  };
}
