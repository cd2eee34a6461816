// Reads the settings from the environment, and refuses to start on a wrong one.
import { resolve } from 'node:path';
import type { ApiSettings } from '@crosshatch/api';
import type { StorageLocation } from '@crosshatch/storage';
import { Destinations } from '@crosshatch/webhooks';
import type { WorkerSettings } from '@crosshatch/worker';
import { z } from 'zod';
import { usableCores } from './cores.js';

export interface Settings {
  host: string;
  port: number;
  logLevel: string;
  storage: StorageLocation;
  api: ApiSettings;
  worker: WorkerSettings;
}

const MIB = 2 ** 20;
const CORES = usableCores();
const READY_API_THREADS = 2;

function count(fallback: number): z.ZodDefault<z.ZodCoercedNumber> {
  return z.coerce.number().int().min(1).default(fallback);
}

function list(item: z.ZodType<string, string>): z.ZodType<string[], string | undefined> {
  return z
    .string()
    .default('')
    .transform((text) => text.split(/[\s,]+/).filter(Boolean))
    .pipe(z.array(item));
}

const Environment = z.strictObject({
  PORT: z.coerce.number().int().min(0).max(65535).default(8080),
  HOST: z.string().default('127.0.0.1'),
  REDIS_URL: z.url({ protocol: /^rediss?$/, error: 'must look like redis://host:6379' }).optional(),
  CROSSHATCH_REDIS_SENTINELS: list(
    z
      .string()
      .refine((text) => URL.canParse(`redis://${text}`) && !/[/@?#]/.test(text), 'each must look like host:26379'),
  ),
  CROSSHATCH_REDIS_SENTINEL_USERNAME: z.string().optional(),
  CROSSHATCH_REDIS_SENTINEL_PASSWORD: z.string().optional(),
  CROSSHATCH_REDIS_REPLICAS: z.coerce.number().int().min(0).max(100).optional(),
  CROSSHATCH_REDIS_TIMEOUT_SECONDS: z.coerce.number().min(0.1).max(3600).optional(),
  CROSSHATCH_TAKEOVER_SECONDS: z.coerce.number().min(1).max(3600).optional(),
  CROSSHATCH_DATA_DIR: z.string().default('crosshatch-data'),
  CROSSHATCH_API_KEYS: list(z.string()),
  CROSSHATCH_READ_ONLY_API_KEYS: list(z.string()),
  CROSSHATCH_CORS_ORIGINS: list(
    z
      .string()
      .refine((text) => URL.canParse(text) && new URL(text).origin === text, 'each must look like https://example.com'),
  ),
  CROSSHATCH_WEBHOOK_NETWORKS: list(
    z.string().refine((text) => Destinations.isNetwork(text), 'each must look like 10.1.0.0/16'),
  ),
  CROSSHATCH_RETENTION_DAYS: z.coerce.number().min(0).default(90),
  CROSSHATCH_ORPHAN_SECONDS: count(3600),
  CROSSHATCH_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  CROSSHATCH_THREADS: count(CORES),
  CROSSHATCH_API_THREADS: z.coerce.number().int().min(1).optional(),
  CROSSHATCH_REHEARSE: z.stringbool().default(true),
  CROSSHATCH_CONCURRENCY: count(Math.max(2, CORES)),
  CROSSHATCH_MAX_ATTEMPTS: count(5),
  CROSSHATCH_CHECKPOINT_SECONDS: z.coerce.number().min(0).default(20),
  CROSSHATCH_DRAIN_SECONDS: z.coerce.number().min(0).max(86_400).default(5),
  CROSSHATCH_DRAW_BUDGET_BYTES: count(256 * MIB),
  CROSSHATCH_MAX_FIT_BYTES: count(4096 * MIB),
  CROSSHATCH_MAX_FORMULA_LENGTH: count(10_000),
  CROSSHATCH_MAX_CHAINS: count(32),
  CROSSHATCH_MAX_DRAWS: count(2_000_000),
  CROSSHATCH_MAX_LEVELS: count(10_000_000),
  CROSSHATCH_CACHE_BYTES: count(1024 * MIB),
  CROSSHATCH_MAX_UPLOAD_BYTES: count(4096 * MIB),
  CROSSHATCH_MAX_REQUEST_BYTES: count(64 * MIB),
  CROSSHATCH_MAX_READ_SECONDS_PER_MIB: count(20),
  CROSSHATCH_MAX_JSON_DEPTH: count(32),
  CROSSHATCH_MAX_STALL_SECONDS: z.coerce.number().int().min(1).max(86_400).default(30),
  CROSSHATCH_MAX_QUEUE_DEPTH: count(10_000),
  CROSSHATCH_MAX_REQUESTS_PER_SECOND: count(100_000),
  CROSSHATCH_MAX_COLUMNS: count(2000),
  CROSSHATCH_MAX_LABEL_LENGTH: count(32_767),
});

function storageOf(values: z.infer<typeof Environment>): StorageLocation {
  if (!values.REDIS_URL) {
    if (values.CROSSHATCH_REDIS_SENTINELS.length === 0) return { dataDirectory: resolve(values.CROSSHATCH_DATA_DIR) };
    throw new Error("CROSSHATCH_REDIS_SENTINELS needs REDIS_URL, with the primary's name as its host: redis://NAME.");
  }
  return {
    redisUrl: values.REDIS_URL,
    sentinels: values.CROSSHATCH_REDIS_SENTINELS,
    sentinelUsername: values.CROSSHATCH_REDIS_SENTINEL_USERNAME,
    sentinelPassword: values.CROSSHATCH_REDIS_SENTINEL_PASSWORD,
    replicas: values.CROSSHATCH_REDIS_REPLICAS,
    timeoutSeconds: values.CROSSHATCH_REDIS_TIMEOUT_SECONDS,
    takeoverSeconds: values.CROSSHATCH_TAKEOVER_SECONDS,
  };
}

/** An empty variable counts as unset. `unknown` lists the `CROSSHATCH_` variables that mean nothing. */
export function readSettings(environment: NodeJS.ProcessEnv): { settings: Settings; unknown: string[] } {
  const given = Object.entries(environment).filter(([, value]) => value);
  const parsed = Environment.safeParse(Object.fromEntries(given.filter(([name]) => name in Environment.shape)));
  if (!parsed.success) {
    throw new Error(
      parsed.error.issues
        .map(({ path, message }) => `The setting ${String(path[0])} is not valid: ${message}.`)
        .join('\n'),
    );
  }
  const values = parsed.data;
  const fitLimits = {
    drawBudgetBytes: values.CROSSHATCH_DRAW_BUDGET_BYTES,
    maxMemoryBytes: values.CROSSHATCH_MAX_FIT_BYTES,
    maxChains: values.CROSSHATCH_MAX_CHAINS,
    maxDraws: values.CROSSHATCH_MAX_DRAWS,
    maxFormulaLength: values.CROSSHATCH_MAX_FORMULA_LENGTH,
    maxLevels: values.CROSSHATCH_MAX_LEVELS,
  };
  const mostThreads = values.CROSSHATCH_API_THREADS ?? values.CROSSHATCH_THREADS + 1;
  const settings: Settings = {
    host: values.HOST,
    port: values.PORT,
    logLevel: values.CROSSHATCH_LOG_LEVEL,
    storage: storageOf(values),
    api: {
      threads: values.CROSSHATCH_API_THREADS ?? READY_API_THREADS,
      mostThreads,
      // One stays free for other requests.
      threadsPerFile: Math.max(1, Math.min(values.CROSSHATCH_THREADS, mostThreads - 1)),
      rehearses: values.CROSSHATCH_REHEARSE,
      upload: {
        maxBytes: values.CROSSHATCH_MAX_UPLOAD_BYTES,
        maxColumns: values.CROSSHATCH_MAX_COLUMNS,
        maxLabelLength: values.CROSSHATCH_MAX_LABEL_LENGTH,
      },
      fitLimits,
      maxRequestBytes: values.CROSSHATCH_MAX_REQUEST_BYTES,
      readSecondsPerMebibyte: values.CROSSHATCH_MAX_READ_SECONDS_PER_MIB,
      maxJsonDepth: values.CROSSHATCH_MAX_JSON_DEPTH,
      maxStallSeconds: values.CROSSHATCH_MAX_STALL_SECONDS,
      maxQueueDepth: values.CROSSHATCH_MAX_QUEUE_DEPTH,
      access: {
        keys: values.CROSSHATCH_API_KEYS,
        readOnlyKeys: values.CROSSHATCH_READ_ONLY_API_KEYS,
        corsOrigins: values.CROSSHATCH_CORS_ORIGINS,
        requestsPerSecond: values.CROSSHATCH_MAX_REQUESTS_PER_SECOND,
      },
      webhookNetworks: values.CROSSHATCH_WEBHOOK_NETWORKS,
      cacheBytes: values.CROSSHATCH_CACHE_BYTES,
    },
    worker: {
      threads: values.CROSSHATCH_THREADS,
      rehearses: values.CROSSHATCH_REHEARSE,
      concurrency: values.CROSSHATCH_CONCURRENCY,
      maxAttempts: values.CROSSHATCH_MAX_ATTEMPTS,
      fitLimits,
      retention: {
        keepMilliseconds: 86_400_000 * values.CROSSHATCH_RETENTION_DAYS || Infinity,
        orphanMilliseconds: 1000 * values.CROSSHATCH_ORPHAN_SECONDS,
      },
      webhookNetworks: values.CROSSHATCH_WEBHOOK_NETWORKS,
      checkpointSeconds: values.CROSSHATCH_CHECKPOINT_SECONDS || Infinity,
      drainSeconds: values.CROSSHATCH_DRAIN_SECONDS,
    },
  };
  return {
    settings,
    unknown: given
      .map(([name]) => name)
      .filter(
        (name) => name.startsWith('CROSSHATCH_') && !(name in Environment.shape) && name !== 'CROSSHATCH_API_KEY',
      ),
  };
}
