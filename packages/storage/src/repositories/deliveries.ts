// Webhook messages. Each is stored with the change that it tells of, and is tried until it arrives or time runs out.
import { createHash } from 'node:crypto';
import { hasEnded, type Delivery, type Fit, type Page } from '@crosshatch/contract';
import { newId } from '../ids.js';
import type { Collection, Records, Transaction } from '../records.js';
import type { JobObserver, JobRecord, Webhook } from './job-record.js';

export interface DeliveryRecord extends Webhook {
  /** The owner's id, "~", and the message's id. */
  key: string;
  delivery: Delivery;
  body: string;
}

export const DELIVERIES: Collection<DeliveryRecord> = 'deliveries';
export const PENDING_DELIVERIES: Collection<{ key: string; dueAt: number }> = 'pendingDeliveries';
/** URLs that have asked to be left alone. Messages to one that is gone are dropped, and to any other they wait. */
const QUIET_RECEIVERS: Collection<{ id: string; until: number; isGone: boolean }> = 'quietReceivers';

interface Outcome {
  status: number | null;
  error: string | null;
  retryAfterSeconds?: number;
}

const RETRY_SECONDS = [1, 5, 30, 120, 600, 1800, 7200, 18_000, 36_000, 36_000];
/** An attempt whose process died is repeated after this. */
const LEASE_MILLISECONDS = 30_000;
const GONE = 410;
const GONE_MILLISECONDS = 7 * 86_400_000;
const MAX_RETRY_AFTER_SECONDS = 86_400;
const NOT_SENT = 'Not sent, because the receiver answered 410 to an earlier message.';

function receiverId(url: string): string {
  return createHash('sha256').update(new URL(url).href).digest('hex');
}

function withAttempt(delivery: Delivery, { status, error }: Outcome): Delivery {
  return { ...delivery, attempts: [...delivery.attempts, { at: new Date().toISOString(), status, error }] };
}

/** Without a time for its next attempt, a message has ended as its last attempt did. */
function save(transaction: Transaction, record: DeliveryRecord, delivery: Delivery, dueAt: number | null): void {
  const { key } = record;
  const status = dueAt !== null ? 'pending' : delivery.attempts.at(-1)?.error === null ? 'succeeded' : 'failed';
  const nextAttemptAt = dueAt === null ? null : new Date(dueAt).toISOString();
  transaction.put(DELIVERIES, key, { ...record, delivery: { ...delivery, status, nextAttemptAt } });
  if (dueAt === null) transaction.remove(PENDING_DELIVERIES, key);
  else transaction.put(PENDING_DELIVERIES, key, { key, dueAt });
}

/** Notes what an answer asks of all messages to its URL. Returns the time before which none may be sent. */
async function heed(transaction: Transaction, url: string, { status, retryAfterSeconds }: Outcome): Promise<number> {
  const isGone = status === GONE;
  if (!isGone && !retryAfterSeconds) return 0;
  const id = receiverId(url);
  const wait = isGone ? GONE_MILLISECONDS : 1000 * Math.min(retryAfterSeconds ?? 0, MAX_RETRY_AFTER_SECONDS);
  const until = Date.now() + wait;
  if (until > ((await transaction.get(QUIET_RECEIVERS, id))?.until ?? 0))
    transaction.put(QUIET_RECEIVERS, id, { id, until, isGone });
  return until;
}

export class Deliveries implements JobObserver {
  constructor(private readonly records: Records) {}

  add(transaction: Transaction, owner: string, webhook: Webhook | null, type: string, data: object): void {
    if (!webhook) return;
    const [id, now] = [newId('msg'), new Date().toISOString()];
    const key = `${owner}~${id}`;
    const delivery: Delivery = { id, type, status: 'pending', createdAt: now, nextAttemptAt: now, attempts: [] };
    const body = JSON.stringify({ type, timestamp: now, data });
    save(transaction, { ...webhook, key, delivery, body }, delivery, Date.parse(now));
  }

  changed(transaction: Transaction, { job, webhook }: JobRecord): void {
    const { id, status, error, result } = job as Fit;
    if (hasEnded(job))
      this.add(transaction, id, webhook, `fit.${status}`, { id, status, converged: result?.converged ?? null, error });
  }

  async list(owner: string, limit: number, cursor?: string): Promise<Page<Delivery>> {
    const { items } = await this.records.page(DELIVERIES, limit + 1, `${owner}~${cursor ?? '~'}`);
    const own = items.filter(({ key }) => key.startsWith(`${owner}~`)).map(({ delivery }) => delivery);
    return { items: own.slice(0, limit), nextCursor: own.length > limit ? (own[limit - 1]?.id ?? null) : null };
  }

  async urlOf(key: string): Promise<string | undefined> {
    return (await this.records.get(DELIVERIES, key))?.url;
  }

  /** Takes a message that is due for one attempt, which keeps it from every other process meanwhile. */
  lease(key: string): Promise<DeliveryRecord | null> {
    return this.records.transact(async (transaction) => {
      const pending = await transaction.get(PENDING_DELIVERIES, key);
      const record = pending && pending.dueAt <= Date.now() ? await transaction.get(DELIVERIES, key) : null;
      if (!record) return null;
      const quiet = await transaction.get(QUIET_RECEIVERS, receiverId(record.url));
      if (!quiet || quiet.until <= Date.now()) {
        transaction.put(PENDING_DELIVERIES, key, { key, dueAt: Date.now() + LEASE_MILLISECONDS });
        return record;
      }
      if (quiet.isGone)
        save(transaction, record, withAttempt(record.delivery, { status: null, error: NOT_SENT }), null);
      else save(transaction, record, record.delivery, quiet.until);
      return null;
    });
  }

  recordAttempt(key: string, outcome: Outcome): Promise<void> {
    return this.records.transact(async (transaction) => {
      const record = await transaction.get(DELIVERIES, key);
      if (record?.delivery.status !== 'pending') return;
      const { delivery, url } = record;
      const notBefore = await heed(transaction, url, outcome);
      const wait =
        outcome.error === null || outcome.status === GONE ? undefined : RETRY_SECONDS[delivery.attempts.length];
      // The jitter keeps a receiver that comes back from being hit by all retries at once.
      const dueAt =
        wait === undefined ? null : Math.max(notBefore, Date.now() + 1000 * wait * (1 + 0.2 * Math.random()));
      save(transaction, record, withAttempt(delivery, outcome), dueAt);
    });
  }

  /** Sends to a URL again, though it has answered 410. */
  reopen(url: string): Promise<void> {
    const id = receiverId(url);
    return this.records.transact(async (transaction) => {
      if ((await transaction.get(QUIET_RECEIVERS, id))?.isGone) transaction.remove(QUIET_RECEIVERS, id);
    });
  }

  /** Forgets the receivers whose quiet has ended. */
  async sweepReceivers(): Promise<void> {
    for await (const { id } of this.records.all(QUIET_RECEIVERS)) {
      await this.records.transact(async (transaction) => {
        const quiet = await transaction.get(QUIET_RECEIVERS, id);
        if (quiet && quiet.until < Date.now()) transaction.remove(QUIET_RECEIVERS, id);
      });
    }
  }
}
