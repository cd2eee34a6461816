// A store's keys and values as its database holds them, read and written without any of the service's code.
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { open } from 'lmdb';
import type { Environment } from './service.js';

/** Each is a Redis command, or an LMDB database's name with a key and a value. All parts but the first are base64. */
type RawEntries = string[][];

const DATABASES = ['records', 'chunks'];
const RAW = { encoding: 'binary', keyEncoding: 'binary' } as const;

function entry(kind: string, ...parts: (string | Uint8Array)[]): string[] {
  return [kind, ...parts.map((part) => Buffer.from(part).toString('base64'))];
}

async function dumpRedisKey(redis: Redis, key: string): Promise<string[]> {
  const type = await redis.type(key);
  if (type === 'string') return entry('SET', key, (await redis.getBuffer(key)) ?? '');
  if (type === 'hash') return entry('HSET', key, ...Object.entries(await redis.hgetallBuffer(key)).flat());
  if (type === 'set') return entry('SADD', key, ...(await redis.smembers(key)));
  return entry('ZADD', key, ...(await redis.zrangebylex(key, '-', '+')).flatMap((member) => ['0', member]));
}

/** The queue is left out, since it is rebuilt from the records. */
export async function dumpStore({ REDIS_URL, CROSSHATCH_DATA_DIR = '' }: Environment): Promise<RawEntries> {
  if (REDIS_URL) {
    const redis = new Redis(REDIS_URL);
    const keys = (await redis.keys('*')).filter((key) => !key.includes(':queue:')).sort();
    return Promise.all(keys.map((key) => dumpRedisKey(redis, key))).finally(() => redis.disconnect());
  }
  const root = open({ path: join(CROSSHATCH_DATA_DIR, 'store.mdb') });
  const entries = DATABASES.flatMap((name) => [
    ...root
      .openDB<Buffer, Buffer>(name, RAW)
      .getRange()
      .map(({ key, value }) => entry(name, key, value)),
  ]);
  await root.close();
  return entries;
}

export async function restoreStore(
  { REDIS_URL, CROSSHATCH_DATA_DIR = '' }: Environment,
  entries: RawEntries,
): Promise<void> {
  const decoded = entries.map(([kind = '', ...parts]) => ({
    kind,
    parts: parts.map((part) => Buffer.from(part, 'base64')),
  }));
  if (REDIS_URL) {
    const redis = new Redis(REDIS_URL);
    for (const { kind, parts } of decoded) await redis.call(kind, parts);
    return redis.disconnect();
  }
  const root = open({ path: join(CROSSHATCH_DATA_DIR, 'store.mdb') });
  for (const {
    kind,
    parts: [key, value],
  } of decoded)
    await root.openDB(kind, RAW).put(key as Buffer, value);
  await root.close();
}
