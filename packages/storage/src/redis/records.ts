// A record is a string, and each collection keeps its ids in a sorted set.
import { ProblemError } from '@crosshatch/contract';
import type { Redis } from 'ioredis';
import { GROUP_OWNERS, type Entry, type RecordBackend } from '../backend.js';
import type { RedisChunks } from './chunks.js';
import type { Connections } from './connection.js';
import { changesChannel, groupKey, indexKey, recordKey } from './keys.js';
import type { Write } from './replication.js';

/**
 * KEYS: each expected record; each adopted group; then each written record and its index.
 * ARGV: the channel; the numbers of expected records and of groups; the records' texts; the groups' numbers of chunks;
 * then each write's collection, id and text. An empty text is an absent record.
 *
 * Redis does not undo a script that fails, so nothing may fail after the first write. Permissions are checked before
 * it, memory is checked only at it, and a notice that is refused is dropped.
 */
const COMMIT = `
local expected, checked = tonumber(ARGV[2]), ARGV[2] + ARGV[3]
for i = 1, checked do
  if i <= expected then
    if (redis.call('GET', KEYS[i]) or '') ~= ARGV[3 + i] then return 'changed' end
  elseif redis.call('HLEN', KEYS[i]) < tonumber(ARGV[3 + i]) then return 'lost' end
end
local may = rawget(redis, 'acl_check_cmd')
for i = checked + 1, may and #KEYS or 0, 2 do
  if not (may('SET', KEYS[i], '') and may('DEL', KEYS[i]) and may('ZADD', KEYS[i + 1], '0', '') and may('ZREM', KEYS[i + 1], '')) then
    return redis.error_reply('NOPERM a commit needs SET, DEL, ZADD and ZREM')
  end
end
for i = 0, (#KEYS - checked) / 2 - 1 do
  local record, index = KEYS[checked + 2 * i + 1], KEYS[checked + 2 * i + 2]
  local collection, id, text = unpack(ARGV, checked + 3 * i + 4, checked + 3 * i + 6)
  if text == '' then
    redis.call('DEL', record)
    redis.call('ZREM', index, id)
  else
    redis.call('SET', record, text)
    redis.call('ZADD', index, 0, id)
  end
  redis.pcall('PUBLISH', ARGV[1], collection .. '/' .. id)
end
-- A replica that has this notice has all that was read.
if #KEYS == checked then redis.pcall('PUBLISH', ARGV[1], '/') end
return 'applied'`;

const INTERRUPTED = 'Redis lost data that were still being written, as a failover can. Nothing was kept. Try again.';

interface Parts {
  connections: Connections;
  reader: Redis;
  subscriber: Redis;
  write: Write;
  chunks: RedisChunks;
  waitsForReplicas: boolean;
}

export function redisRecords({
  connections,
  reader,
  subscriber,
  write,
  chunks,
  waitsForReplicas,
}: Parts): RecordBackend {
  const channel = changesChannel(reader.options.db);

  async function commit(expected: readonly Entry[], entries: readonly Entry[]): Promise<boolean> {
    // Removals go first, so that a full Redis still lets things be deleted.
    const writes = entries.toSorted((left, right) => Number(left.text !== null) - Number(right.text !== null));
    const adopted = writes.filter(({ collection, text }) => collection === GROUP_OWNERS && text !== null);
    const keys = [
      ...expected.map(({ collection, id }) => recordKey(collection, id)),
      ...adopted.map(({ id }) => groupKey(id)),
      ...writes.flatMap(({ collection, id }) => [recordKey(collection, id), indexKey(collection)]),
    ];
    const values = [
      ...expected.map(({ text }) => text ?? ''),
      ...adopted.map(({ id }) => chunks.countWritten(id)),
      ...writes.flatMap(({ collection, id, text }) => [collection, id, text ?? '']),
    ];
    const command = [COMMIT, keys.length, ...keys, channel, expected.length, adopted.length, ...values];
    const outcome = await connections.orProblem(write((redis) => redis.call('EVAL', command)));
    if (outcome !== 'lost') return outcome === 'applied';
    const error = new ProblemError(503, 'write_interrupted', INTERRUPTED);
    connections.report(error);
    throw error;
  }

  return {
    commit,
    commitsReads: waitsForReplicas,
    get: (collection, id) => connections.orProblem(reader.get(recordKey(collection, id))),
    getMany: (collection, ids) => connections.orProblem(reader.mget(ids.map((id) => recordKey(collection, id)))),
    ids: (collection, limit, before) =>
      connections.orProblem(
        reader.zrevrangebylex(indexKey(collection), before === undefined ? '+' : `(${before}`, '-', 'LIMIT', 0, limit),
      ),
    count: (collection) => connections.orProblem(reader.zcard(indexKey(collection))),
    onChange(listener) {
      subscriber.on('message', (_, change: string) =>
        listener(change.slice(0, change.indexOf('/')), change.slice(change.indexOf('/') + 1)),
      );
      const subscribe = (): void => void subscriber.subscribe(channel).catch(connections.report);
      subscriber.on('ready', subscribe);
      if (subscriber.status === 'ready') subscribe();
    },
  };
}
