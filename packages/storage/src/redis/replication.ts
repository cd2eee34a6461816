// Writes that count as done only once replicas have them.
import type { Redis } from 'ioredis';

export type Write = <Reply>(command: (redis: Redis) => Promise<Reply>) => Promise<Reply>;

/**
 * WAIT holds up its connection, and speaks for every earlier write on it. So writes that end while one WAIT runs share
 * the next. Replication keeps the order of writes, so a record's blobs arrive before it does.
 */
export function replicatedWrites(redis: Redis, replicas: number, milliseconds: number): Write {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<number> | null = null;
  function countReplicas(): Promise<number> {
    if (!next) {
      next = running.then(() => {
        next = null;
        return redis.wait(replicas, Math.ceil(milliseconds));
      });
      running = next.catch(() => undefined);
    }
    return next;
  }

  return async (command) => {
    const { stream } = redis;
    const reply = await command(redis);
    const count = await countReplicas();
    if (redis.stream !== stream) throw new Error('The connection was lost before a replica confirmed a write');
    if (count < replicas) throw new Error(`NOREPLICAS ${count} of ${replicas} replicas confirmed a write in time`);
    return reply;
  };
}
