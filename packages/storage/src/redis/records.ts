// A record is a string, and each collection keeps its ids in a sorted set.
import type { Redis } from 'ioredis';
import type { Entry, RecordBackend } from '../backend.js';
import { orUnavailable, PREFIX } from './connection.js';

/**
 * KEYS: each expected record; then each written record and its index.
 * ARGV: the channel, the number of expected records and their texts; then each write's collection, id and text.
 * An empty text is an absent record. Redis refuses a script for lack of memory only before its first write.
 */
const COMMIT = `
local expected = tonumber(ARGV[2])
for i = 1, expected do
  if (redis.call('GET', KEYS[i]) or '') ~= ARGV[2 + i] then return 0 end
end
for i = 0, (#KEYS - expected) / 2 - 1 do
  local record, index = KEYS[expected + 2 * i + 1], KEYS[expected + 2 * i + 2]
  local collection, id, text = unpack(ARGV, expected + 3 * i + 3, expected + 3 * i + 5)
  if text == '' then
    redis.call('DEL', record)
    redis.call('ZREM', index, id)
  else
    redis.call('SET', record, text)
    redis.call('ZADD', index, 0, id)
  end
  redis.call('PUBLISH', ARGV[1], collection .. '/' .. id)
end
return 1`;

function recordKey({ collection, id }: Pick<Entry, 'collection' | 'id'>): string {
  return `${PREFIX}:record:${collection}:${id}`;
}

function indexKey(collection: string): string {
  return `${PREFIX}:index:${collection}`;
}

export function redisRecords(redis: Redis, subscriber: Redis): RecordBackend {
  // Channels span all of a server's databases.
  const channel = `${PREFIX}:changes:${redis.options.db ?? 0}`;
  return {
    get: (collection, id) => orUnavailable(redis.get(recordKey({ collection, id }))),
    async commit(expected, entries) {
      // Removals go first, so that a full Redis still lets things be deleted.
      const writes = entries.toSorted((left, right) => Number(left.text !== null) - Number(right.text !== null));
      const keys = [
        ...expected.map(recordKey),
        ...writes.flatMap((entry) => [recordKey(entry), indexKey(entry.collection)]),
      ];
      const values = [
        ...expected.map(({ text }) => text ?? ''),
        ...writes.flatMap(({ collection, id, text }) => [collection, id, text ?? '']),
      ];
      return (
        (await orUnavailable(
          redis.call('EVAL', [COMMIT, keys.length, ...keys, channel, expected.length, ...values]),
        )) === 1
      );
    },
    ids: (collection, limit, before) =>
      orUnavailable(
        redis.zrevrangebylex(indexKey(collection), before === undefined ? '+' : `(${before}`, '-', 'LIMIT', 0, limit),
      ),
    count: (collection) => orUnavailable(redis.zcard(indexKey(collection))),
    onChange(listener) {
      subscriber.on('message', (_, change: string) =>
        listener(change.slice(0, change.indexOf('/')), change.slice(change.indexOf('/') + 1)),
      );
      const subscribe = (): void => void subscriber.subscribe(channel).catch(() => undefined);
      subscriber.on('ready', subscribe);
      if (subscriber.status === 'ready') subscribe();
    },
  };
}
