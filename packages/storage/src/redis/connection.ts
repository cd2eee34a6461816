// A process's connections to Redis, and what their failures mean to a client.
import { once } from 'node:events';
import { ProblemError } from '@crosshatch/contract';
import { Redis, type RedisOptions } from 'ioredis';
import { addressOf, type RedisSettings } from './settings.js';

const DEFAULT_TIMEOUT_SECONDS = 5;
const RECONNECT_MILLISECONDS = 1000;
/** What a primary answers once it has become a replica. */
const DEMOTED = /\b(?:READONLY|MASTERDOWN|UNBLOCKED)\b/;
const FULL = /\b(?:OOM|MISCONF)\b/;
const NO_ROOM =
  'Redis has no room left. Delete fits or datasets, or give it more memory or disk. What is stored is intact.';

/** The first that matches a failure explains it. */
const EXPLANATIONS: [cause: RegExp, detail: string][] = [
  [DEMOTED, 'Redis is a read-only replica, as during a failover. Try again shortly.'],
  [/\bNOREPLICAS\b/, 'Too few replicas of Redis are in step with it for a write to be safe. Try again shortly.'],
  [
    /\b(?:NOPERM|NOAUTH|WRONGPASS)\b|user executing the script/,
    "Redis refuses this service's user. The log says what it lacks.",
  ],
];

export function unavailable(detail: string): ProblemError {
  return new ProblemError(503, 'storage_unavailable', detail);
}

function problemFor({ message }: Error): ProblemError {
  if (FULL.test(message)) return new ProblemError(507, 'storage_full', NO_ROOM);
  return unavailable(
    EXPLANATIONS.find(([cause]) => cause.test(message))?.[1] ?? 'Redis cannot be reached. Try again shortly.',
  );
}

export function isRefusedDatabase(error: Error): boolean {
  return error.name === 'ReplyError' && (error as { command?: { name: string } }).command?.name === 'select';
}

export class Connections {
  readonly timeoutMilliseconds: number;
  private readonly address: ReturnType<typeof addressOf>;
  private readonly all = new Set<Redis>();
  private readonly timers: NodeJS.Timeout[] = [];
  private replacedAt = -Infinity;

  constructor(
    settings: RedisSettings,
    private readonly onError: (error: unknown) => void,
  ) {
    this.address = addressOf(settings);
    this.timeoutMilliseconds = 1000 * (settings.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS);
  }

  /** Only the message is passed on, since ioredis attaches the command, with users' data. */
  readonly report = (error: Error): void => this.onError(new Error(`Redis: ${error.message}`));

  /** It reconnects for ever, at least once a second. */
  open(options: RedisOptions): Redis {
    const redis = new Redis(this.address.url, {
      ...this.address.options,
      connectTimeout: this.timeoutMilliseconds,
      socketTimeout: this.timeoutMilliseconds,
      sentinelCommandTimeout: this.timeoutMilliseconds / 2,
      retryStrategy: (attempt) => Math.min(50 * attempt, RECONNECT_MILLISECONDS),
      reconnectOnError: ({ message }) => {
        if (DEMOTED.test(message)) this.replaceAll();
        return false;
      },
      ...options,
    });
    redis.on('sentinelError', this.report).on('error', (error: Error) => {
      // ioredis would go on in database 0.
      if (isRefusedDatabase(error)) redis.stream.destroy();
      this.report(error);
    });
    // BullMQ makes its blocking connection this way.
    redis.duplicate = (more?: RedisOptions) => this.open({ ...options, ...more });
    this.all.add(redis);
    return redis;
  }

  /** Its commands fail at once while Redis is away, where the default is to wait. */
  openFailingFast(): Redis {
    const commandTimeout = this.timeoutMilliseconds;
    const redis = this.open({ enableOfflineQueue: false, maxRetriesPerRequest: 0, commandTimeout });
    // A connection whose other end has gone without a word shows it only when it is used.
    this.timers.push(setInterval(() => void redis.ping().catch(() => undefined), commandTimeout).unref());
    return redis;
  }

  /** Resolves once those opened so far have connected or failed to, with the errors. */
  async firstOutcomes(): Promise<Error[]> {
    const signal = AbortSignal.timeout(this.timeoutMilliseconds);
    const outcomes = await Promise.allSettled([...this.all].map((redis) => once(redis, 'ready', { signal })));
    return outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? (outcome.reason as Error) : []));
  }

  /** Reports the cause of a failure, and throws the problem that a client should get for it. */
  async orProblem<Reply>(command: Promise<Reply>): Promise<Reply> {
    try {
      return await command;
    } catch (cause) {
      this.report(cause as Error);
      throw problemFor(cause as Error);
    }
  }

  close(): void {
    for (const timer of this.timers) clearInterval(timer);
    for (const redis of this.all) redis.disconnect();
  }

  /** The address may lead to a new primary by now. Those that only read would never learn of it by themselves. */
  private replaceAll(): void {
    if (performance.now() - this.replacedAt < RECONNECT_MILLISECONDS) return;
    this.replacedAt = performance.now();
    for (const redis of this.all) if (redis.status === 'ready') redis.stream.destroy();
  }
}
