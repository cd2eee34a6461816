// What routes are given.
import type { Limits } from '@crosshatch/sampler-core/check';
import type { Storage } from '@crosshatch/storage';
import type { ReadLimits } from '@crosshatch/tables';
import type { ColumnHandover } from '@crosshatch/tables/side-by-side';
import type { ThreadPool } from '@crosshatch/threads';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { ApiTasks } from './api-tasks.js';
import type { FitCache } from './queries/fit-cache.js';

export interface AccessSettings {
  keys: readonly string[];
  readOnlyKeys: readonly string[];
  corsOrigins: readonly string[];
  requestsPerSecond: number;
}

export interface ApiSettings {
  /** Those that are kept ready, the most that there may be, and how many share the reading of one file. */
  threads: number;
  mostThreads: number;
  threadsPerFile: number;
  rehearses: boolean;
  upload: ReadLimits;
  readSecondsPerMebibyte: number;
  fitLimits: Limits;
  /** The largest JSON request, inline data included. */
  maxRequestBytes: number;
  maxJsonDepth: number;
  /** How long a client may send nothing in the middle of a request. */
  maxStallSeconds: number;
  /** Jobs that are queued or running. */
  maxQueueDepth: number;
  cacheBytes: number;
  access: AccessSettings;
  webhookNetworks: readonly string[];
}

export interface Context {
  settings: ApiSettings;
  storage: Storage;
  /** For whatever would hold up the event loop. */
  pool: ThreadPool<ApiTasks>;
  cache: FitCache;
  /** To a worker in the same process. */
  handover?: ColumnHandover;
  /** Aborts when the server closes, which ends long polls and event streams. */
  closing: AbortSignal;
}

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;
