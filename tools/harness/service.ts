// Runs the built service as real processes, in either storage mode.
import { fileURLToPath } from 'node:url';
import type { StorageLocation } from '@crosshatch/storage';
import { Http } from './http.js';
import { launch, temporaryDirectory, type Running } from './processes.js';
import { startRedis, type RedisServer } from './redis.js';

/** As `npm start` runs it. */
export const COMMAND = fileURLToPath(new URL('../../services/cli/dist/main.js', import.meta.url));

/** The same, or its bundle after `startFromBundle`. */
export function quickestCommand(): string {
  return process.env.HARNESS_COMMAND ?? COMMAND;
}

export const MODES = ['embedded', 'redis'] as const;
export type Mode = (typeof MODES)[number];

export type Environment = Record<string, string>;

export interface Process extends Running {
  /** Leads nowhere for a worker. */
  http: Http;
}

/** The process sees none of the caller's own settings. */
export async function startProcess(role: string, settings: Environment, command = quickestCommand()): Promise<Process> {
  const env = {
    PATH: process.env.PATH,
    TMPDIR: temporaryDirectory(),
    PORT: '0',
    CROSSHATCH_LOG_LEVEL: 'warn',
    // Tests start hundreds of services, and wait for none to be quick.
    CROSSHATCH_REHEARSE: String(process.env.VITEST === undefined),
    ...settings,
  };
  const running = await launch(process.execPath, [command, role], env, /Crosshatch is .*\n/);
  return { ...running, http: new Http(/serving at (\S+)/.exec(running.output())?.[1] ?? '') };
}

/** The lines of a process's log that have this message. */
export function logged<Fields>(running: Running, message: string): Fields[] {
  const lines = running.output().split('\n').slice(0, -1);
  return lines.filter((line) => line.endsWith(`"msg":"${message}"}`)).map((line) => JSON.parse(line) as Fields);
}

interface Store {
  /** What a process needs to use this storage. */
  environment: Environment;
  redis: RedisServer | null;
}

export async function createStore(mode: Mode, redisOptions: readonly string[] = []): Promise<Store> {
  const redis = mode === 'redis' ? await startRedis(redisOptions) : null;
  return { redis, environment: redis ? { REDIS_URL: redis.url } : { CROSSHATCH_DATA_DIR: temporaryDirectory() } };
}

export function locationOf({ REDIS_URL, CROSSHATCH_DATA_DIR = '' }: Partial<Environment>): StorageLocation {
  return REDIS_URL ? { redisUrl: REDIS_URL } : { dataDirectory: CROSSHATCH_DATA_DIR };
}

export interface Deployment extends Store {
  http: Http;
  /** One that serves and works, or an API and then a worker. */
  processes: Process[];
  /** Stops a process, where −1 is the one that works, and starts another in its place. Resolves to the exit code. */
  restart(index: number, signal: NodeJS.Signals, whileDown?: () => unknown): Promise<number | null>;
  stop(): Promise<void>;
}

export async function deploy(
  mode: Mode,
  settings: Environment = {},
  redisOptions: readonly string[] = [],
  command = quickestCommand(),
): Promise<Deployment> {
  const { redis, environment: ofStore } = await createStore(mode, redisOptions);
  const environment = { ...ofStore, ...settings };
  const roles = redis ? ['api', 'worker'] : ['serve'];
  const processes = await Promise.all(roles.map((role) => startProcess(role, environment, command)));
  return {
    get http() {
      return (processes[0] as Process).http;
    },
    processes,
    environment,
    redis,
    async restart(index, signal, whileDown) {
      const place = (index + roles.length) % roles.length;
      const exitCode = await (processes[place] as Process).stop(signal);
      await whileDown?.();
      processes[place] = await startProcess(roles[place] as string, environment, command);
      return exitCode;
    },
    async stop() {
      await Promise.all(processes.map((running) => running.stop('SIGKILL')));
      await redis?.stop('SIGKILL');
    },
  };
}

/** Stops the service afterwards, whatever happens. */
export async function withService<Result>(
  starting: Promise<Deployment>,
  work: (service: Deployment) => Promise<Result>,
): Promise<Result> {
  const service = await starting;
  return work(service).finally(() => service.stop());
}
