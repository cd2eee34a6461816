// Which worker is running a job, and whether that worker is still alive.
//
// BullMQ's lock cannot tell a dead worker from an outage, since it expires in both. A lease outlives an outage, and
// its holder's silence counts only while another worker has been heard throughout.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Connections } from './connection.js';
import { QUEUE_PREFIX } from './keys.js';

const WORKERS = `${QUEUE_PREFIX}:workers`;
/** A lease is renewed to this, so what is left of it tells its age by Redis's clock. */
const LEASE_MILLISECONDS = 86_400_000;
const BEATS_PER_TAKEOVER = 8;

const NOW = `
local time = redis.call('TIME')
local now = 1000 * time[1] + math.floor(time[2] / 1000)`;

/** KEYS: the workers, then the leases. ARGV: this worker, and how long it counts as alive. */
const BEAT = `${NOW}
redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now)
redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
for i = 2, #KEYS do
  if (redis.call('GET', KEYS[i]) or ARGV[1]) == ARGV[1] then redis.call('SET', KEYS[i], ARGV[1], 'PX', ${LEASE_MILLISECONDS}) end
end`;

const COUNT_WORKERS = `${NOW}
return redis.call('ZCOUNT', KEYS[1], now, '+inf')`;

/** ARGV: this worker, and the age at which another's lease may be taken. Returns that lease's age, or nil once it is ours. */
const TAKE = `
if (redis.call('GET', KEYS[1]) or ARGV[1]) ~= ARGV[1] then
  local age = ${LEASE_MILLISECONDS} - redis.call('PTTL', KEYS[1])
  if age < tonumber(ARGV[2]) then return age end
end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ${LEASE_MILLISECONDS})`;

const RELEASE = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end`;

export class Leases {
  readonly beatMilliseconds: number;
  private readonly worker = randomUUID();
  private readonly held = new Set<string>();
  private heartbeat: NodeJS.Timeout | undefined;
  /** The first and the last of this worker's beats that have come through without a gap. */
  private heard = { since: -Infinity, until: -Infinity };

  constructor(
    private readonly connections: Connections,
    private readonly redis: Redis,
    readonly takeoverMilliseconds: number,
  ) {
    this.beatMilliseconds = Math.ceil(takeoverMilliseconds / BEATS_PER_TAKEOVER);
  }

  /** Makes this process count as a worker. */
  startBeating(): void {
    if (this.heartbeat) return;
    const beat = (): void => void this.beat().catch(() => undefined);
    this.heartbeat = setInterval(beat, this.beatMilliseconds).unref();
    beat();
  }

  stopBeating(): void {
    clearInterval(this.heartbeat);
  }

  async countWorkers(): Promise<number> {
    return Number(await this.run(COUNT_WORKERS, [WORKERS]));
  }

  /** Runs `work` unless a live worker, this one included, is running the job. Gives up waiting when `signal` aborts. */
  async holding(id: string, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
    const key = `${QUEUE_PREFIX}:lease:${id}`;
    if (!(await this.take(key, signal)) || this.held.has(key)) return;
    this.held.add(key);
    try {
      await work();
    } finally {
      this.held.delete(key);
      // One that stays behind is no longer renewed, and so is taken over.
      await this.run(RELEASE, [key], this.worker).catch(() => undefined);
    }
  }

  private async take(key: string, signal: AbortSignal): Promise<boolean> {
    for (let lastAge = 0; !signal.aborted; await sleep(this.beatMilliseconds / 2)) {
      const staleAge = this.mayJudgeSilence() ? this.takeoverMilliseconds : 2 * LEASE_MILLISECONDS;
      const age = (await this.run(TAKE, [key], this.worker, staleAge).catch(() => lastAge)) as number | null;
      if (age === null) return true;
      if (age < lastAge) return false;
      lastAge = age;
    }
    return false;
  }

  private isInTouch(): boolean {
    return performance.now() - this.heard.until < this.takeoverMilliseconds / 2;
  }

  private mayJudgeSilence(): boolean {
    return this.isInTouch() && performance.now() - this.heard.since >= this.takeoverMilliseconds;
  }

  private async beat(): Promise<void> {
    await this.run(BEAT, [WORKERS, ...this.held], this.worker, this.takeoverMilliseconds);
    const now = performance.now();
    this.heard = { since: this.isInTouch() ? this.heard.since : now, until: now };
  }

  private run(script: string, keys: string[], ...values: (string | number)[]): Promise<unknown> {
    return this.connections.orProblem(this.redis.eval(script, keys.length, ...keys, ...values));
  }
}
