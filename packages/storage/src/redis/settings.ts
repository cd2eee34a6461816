// Where Redis is, as ioredis wants to be told.
import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';

export interface RedisSettings {
  /** With `sentinels`, its host is the name under which they monitor the primary. */
  redisUrl: string;
  /** Each is `host` or `host:port`. */
  sentinels?: readonly string[];
  sentinelUsername?: string;
  sentinelPassword?: string;
  /** How many replicas must have a write before it is acknowledged. */
  replicas?: number;
  /** A connection that leaves a command unanswered for this long is replaced. */
  timeoutSeconds?: number;
  /** A worker that is silent for this long while Redis is up loses its jobs. */
  takeoverSeconds?: number;
}

const SENTINEL_PORT = 26379;

function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

/** ioredis would take anything that is not a number for database 0. */
function checkDatabase({ pathname, searchParams }: URL): void {
  const database = pathname.replace(/^\/|\/$/g, '') || (searchParams.get('db') ?? '0');
  if (!/^\d+$/.test(database)) {
    throw new Error(
      `REDIS_URL names the database "${database}", but Redis numbers its databases. End it in a number such as /0, which is where any data stored under this URL are.`,
    );
  }
}

function sentinelOptions(url: URL, settings: RedisSettings, isSecure: boolean): RedisOptions {
  const { sentinels = [], sentinelUsername, sentinelPassword } = settings;
  return {
    name: decodeURIComponent(url.hostname),
    sentinels: sentinels
      .map((address) => new URL(`redis://${address}`))
      .map((address) => ({ host: hostOf(address), port: Number(address.port || SENTINEL_PORT) })),
    sentinelUsername,
    sentinelPassword,
    // Leaves a replaced primary as soon as the sentinels announce it, and not only once it refuses writes.
    failoverDetector: true,
    sentinelReconnectStrategy: () => 1000,
    ...(isSecure && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true }),
  };
}

export function addressOf(settings: RedisSettings): { url: string; options: RedisOptions } {
  const url = new URL(settings.redisUrl);
  checkDatabase(url);
  // By itself ioredis knows "rediss" in lower case only, and does not name the host to a proxy that routes by it.
  const isSecure = url.protocol === 'rediss:';
  const host = hostOf(url);
  const direct = isSecure ? { tls: isIP(host) ? {} : { servername: host } } : {};
  return { url: url.href, options: settings.sentinels?.length ? sentinelOptions(url, settings, isSecure) : direct };
}
