// A group of blobs is one hash, which UNLINK frees in the background.
import type { Redis } from 'ioredis';
import { GROUP_OWNERS, type ChunkBackend } from '../backend.js';
import type { Connections } from './connection.js';
import { groupKey, GROUPS, recordKey } from './keys.js';

/** A commit whose answer was lost may still land, and adopt the group after its writer has given up on it. */
const REMOVE_UNLESS_ADOPTED = `
if redis.call('EXISTS', KEYS[1]) == 1 then return end
redis.call('UNLINK', KEYS[2])
redis.call('SREM', KEYS[3], ARGV[1])`;

/** Far more than are ever being written at once. */
const REMEMBERED_GROUPS = 2000;

export class RedisChunks implements ChunkBackend {
  private readonly written = new Map<string, Set<string>>();

  constructor(
    private readonly connections: Connections,
    private readonly redis: Redis,
  ) {}

  /** How many chunks this process has lately put in the group. A failover or a restart of Redis may have lost some. */
  countWritten(group: string): number {
    return this.written.get(group)?.size ?? 0;
  }

  async put(group: string, key: string, chunk: Buffer): Promise<void> {
    const { redis, written } = this;
    await this.connections.orProblem(Promise.all([redis.sadd(GROUPS, group), redis.hset(groupKey(group), key, chunk)]));
    const keys = written.get(group) ?? new Set<string>();
    // Set anew, so that the first group is the one that was left longest ago.
    written.delete(group);
    written.set(group, keys.add(key));
    const [oldest = ''] = written.keys();
    if (written.size > REMEMBERED_GROUPS) written.delete(oldest);
  }

  get(group: string, key: string): Promise<Buffer | null> {
    return this.connections.orProblem(this.redis.hgetBuffer(groupKey(group), key));
  }

  async remove(group: string): Promise<void> {
    const keys = [recordKey(GROUP_OWNERS, group), groupKey(group), GROUPS];
    await this.connections.orProblem(this.redis.eval(REMOVE_UNLESS_ADOPTED, keys.length, ...keys, group));
  }

  groups(): Promise<string[]> {
    return this.connections.orProblem(this.redis.smembers(GROUPS));
  }
}
