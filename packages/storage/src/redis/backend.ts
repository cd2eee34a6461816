// Storage on Redis, which any number of processes may share.
import type { Redis } from 'ioredis';
import type { Backend, ChunkBackend } from '../backend.js';
import { connectFailingFast, orUnavailable, PREFIX } from './connection.js';
import { redisQueues } from './queue.js';
import { redisRecords } from './records.js';

const GROUPS = `${PREFIX}:blobGroups`;

/** A group of blobs is one hash, which UNLINK frees in the background. */
function redisChunks(redis: Redis): ChunkBackend {
  const hashOf = (group: string): string => `${PREFIX}:blobs:${group}`;
  return {
    put: async (group, key, chunk) =>
      void (await orUnavailable(Promise.all([redis.sadd(GROUPS, group), redis.hset(hashOf(group), key, chunk)]))),
    get: (group, key) => orUnavailable(redis.hgetBuffer(hashOf(group), key)),
    remove: async (group) =>
      void (await orUnavailable(Promise.all([redis.unlink(hashOf(group)), redis.srem(GROUPS, group)]))),
    groups: () => orUnavailable(redis.smembers(GROUPS)),
  };
}

export async function openRedis(url: string, onError: (error: unknown) => void): Promise<Backend> {
  // Chunks have their own connection, so that a poll never waits behind an upload.
  const open = (): Promise<Redis> => connectFailingFast(url, onError);
  const [redis, bulk, subscriber] = await Promise.all([open(), open(), open()]);
  const queues = redisQueues(url, redis, onError);
  return {
    records: redisRecords(redis, subscriber),
    chunks: redisChunks(bulk),
    queue: queues.queue,
    schedules: queues.schedules,
    ping: async () => void (await orUnavailable(Promise.all([redis.ping(), bulk.ping()]))),
    async close() {
      await queues.close();
      for (const connection of [redis, bulk, subscriber]) connection.disconnect();
    },
  };
}
