// Connections to Redis, and what their failures mean to a client.
import { once } from 'node:events';
import { ProblemError } from '@crosshatch/contract';
import { Redis, type RedisOptions } from 'ioredis';

export const PREFIX = 'crosshatch';

const COMMAND_TIMEOUT_MILLISECONDS = 5000;
const FIRST_CONNECTION_MILLISECONDS = 2000;

/** It reconnects for ever, at least once a second. */
export function connect(url: string, options: RedisOptions, onError: (error: unknown) => void): Redis {
  return new Redis(url, { retryStrategy: (attempt) => Math.min(50 * attempt, 1000), ...options }).on('error', onError);
}

/** Commands fail at once while Redis is away, where the default is to wait. The service starts even if it is away now. */
export async function connectFailingFast(url: string, onError: (error: unknown) => void): Promise<Redis> {
  const redis = connect(
    url,
    { enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout: COMMAND_TIMEOUT_MILLISECONDS },
    onError,
  );
  await once(redis, 'ready', { signal: AbortSignal.timeout(FIRST_CONNECTION_MILLISECONDS) }).catch(() => undefined);
  return redis;
}

export async function orUnavailable<Reply>(command: Promise<Reply>): Promise<Reply> {
  try {
    return await command;
  } catch (cause) {
    const isFull = cause instanceof Error && /\bOOM\b|\bMISCONF\b/.test(cause.message);
    const error = isFull
      ? new ProblemError(
          507,
          'storage_full',
          'Redis has no room left. Delete fits or datasets, or give it more memory or disk. What is stored is intact.',
        )
      : new ProblemError(503, 'storage_unavailable', 'Redis cannot be reached. Try again shortly.');
    throw Object.assign(error, { cause });
  }
}
