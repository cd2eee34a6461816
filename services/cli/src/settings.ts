// Reads the settings from the environment, and refuses to start on a wrong one.
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import type { ApiSettings } from '@crosshatch/api';
import type { StorageLocation } from '@crosshatch/storage';
import type { WorkerSettings } from '@crosshatch/worker';
import { z } from 'zod';

export interface Settings {
  host: string;
  port: number;
  logLevel: string;
  storage: StorageLocation;
  api: ApiSettings;
  worker: WorkerSettings;
}

const MIB = 2 ** 20;

function count(fallback: number): z.ZodDefault<z.ZodCoercedNumber> {
  return z.coerce.number().int().min(1).default(fallback);
}

const Environment = z.strictObject({
  PORT: z.coerce.number().int().min(0).max(65535).default(8080),
  HOST: z.string().default('127.0.0.1'),
  REDIS_URL: z.url({ protocol: /^rediss?$/, error: 'must look like redis://host:6379' }).optional(),
  CROSSHATCH_DATA_DIR: z.string().default('crosshatch-data'),
  CROSSHATCH_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  CROSSHATCH_THREADS: count(availableParallelism()),
  CROSSHATCH_API_THREADS: count(2),
  CROSSHATCH_CONCURRENCY: count(Math.max(2, availableParallelism())),
  CROSSHATCH_MAX_ATTEMPTS: count(5),
  CROSSHATCH_DRAIN_SECONDS: z.coerce.number().min(0).max(86_400).default(5),
  CROSSHATCH_DRAW_BUDGET_BYTES: count(256 * MIB),
  CROSSHATCH_MAX_FIT_BYTES: count(4096 * MIB),
  CROSSHATCH_MAX_LEVELS: count(10_000_000),
  CROSSHATCH_CACHE_BYTES: count(512 * MIB),
  CROSSHATCH_MAX_UPLOAD_BYTES: count(4096 * MIB),
  CROSSHATCH_MAX_REQUEST_BYTES: count(32 * MIB),
  CROSSHATCH_MAX_COLUMNS: count(2000),
  CROSSHATCH_MAX_LABEL_LENGTH: count(32_767),
});

/** An empty variable counts as unset. `unknown` lists the `CROSSHATCH_` variables that mean nothing. */
export function readSettings(environment: NodeJS.ProcessEnv): { settings: Settings; unknown: string[] } {
  const given = Object.entries(environment).filter(([, value]) => value);
  const parsed = Environment.safeParse(Object.fromEntries(given.filter(([name]) => name in Environment.shape)));
  if (!parsed.success) {
    throw new Error(
      parsed.error.issues.map(({ path, message }) => `The setting ${path.join()} is not valid: ${message}.`).join('\n'),
    );
  }
  const values = parsed.data;
  const fitLimits = {
    drawBudgetBytes: values.CROSSHATCH_DRAW_BUDGET_BYTES,
    maxMemoryBytes: values.CROSSHATCH_MAX_FIT_BYTES,
    maxLevels: values.CROSSHATCH_MAX_LEVELS,
  };
  const settings: Settings = {
    host: values.HOST,
    port: values.PORT,
    logLevel: values.CROSSHATCH_LOG_LEVEL,
    storage: values.REDIS_URL ? { redisUrl: values.REDIS_URL } : { dataDirectory: resolve(values.CROSSHATCH_DATA_DIR) },
    api: {
      threads: values.CROSSHATCH_API_THREADS,
      upload: {
        maxBytes: values.CROSSHATCH_MAX_UPLOAD_BYTES,
        maxColumns: values.CROSSHATCH_MAX_COLUMNS,
        maxLabelLength: values.CROSSHATCH_MAX_LABEL_LENGTH,
      },
      fitLimits,
      maxRequestBytes: values.CROSSHATCH_MAX_REQUEST_BYTES,
      cacheBytes: values.CROSSHATCH_CACHE_BYTES,
    },
    worker: {
      threads: values.CROSSHATCH_THREADS,
      concurrency: values.CROSSHATCH_CONCURRENCY,
      maxAttempts: values.CROSSHATCH_MAX_ATTEMPTS,
      fitLimits,
      drainSeconds: values.CROSSHATCH_DRAIN_SECONDS,
    },
  };
  return {
    settings,
    unknown: given
      .map(([name]) => name)
      .filter((name) => name.startsWith('CROSSHATCH_') && !(name in Environment.shape)),
  };
}
