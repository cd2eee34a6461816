// Webhook messages. Each is stored with the change that it tells of, and is tried until it arrives or time runs out.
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

const RETRY_SECONDS = [1, 5, 30, 120, 600, 1800, 7200, 18_000, 36_000, 36_000];
/** An attempt whose process died is repeated after this. */
const LEASE_MILLISECONDS = 30_000;
const GONE = 410;

export class Deliveries implements JobObserver {
  constructor(private readonly records: Records) {}

  add(transaction: Transaction, owner: string, webhook: Webhook | null, type: string, data: object): void {
    if (!webhook) return;
    const [id, now] = [newId('msg'), new Date().toISOString()];
    const key = `${owner}~${id}`;
    const delivery: Delivery = { id, type, status: 'pending', createdAt: now, nextAttemptAt: now, attempts: [] };
    transaction.put(DELIVERIES, key, {
      ...webhook,
      key,
      delivery,
      body: JSON.stringify({ type, timestamp: now, data }),
    });
    transaction.put(PENDING_DELIVERIES, key, { key, dueAt: Date.now() });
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

  /** Takes a message that is due for one attempt, which keeps it from every other process meanwhile. */
  lease(key: string): Promise<DeliveryRecord | null> {
    return this.records.transact(async (transaction) => {
      const pending = await transaction.get(PENDING_DELIVERIES, key);
      if (!pending || pending.dueAt > Date.now()) return null;
      transaction.put(PENDING_DELIVERIES, key, { key, dueAt: Date.now() + LEASE_MILLISECONDS });
      return transaction.get(DELIVERIES, key);
    });
  }

  recordAttempt(key: string, outcome: { status: number | null; error: string | null }): Promise<void> {
    return this.records.transact(async (transaction) => {
      const record = await transaction.get(DELIVERIES, key);
      if (record?.delivery.status !== 'pending') return;
      const { attempts } = record.delivery;
      const wait = outcome.error === null || outcome.status === GONE ? undefined : RETRY_SECONDS[attempts.length];
      // The jitter keeps a receiver that comes back from being hit by all retries at once.
      const dueAt = wait === undefined ? null : Date.now() + 1000 * wait * (1 + 0.2 * Math.random());
      const delivery: Delivery = {
        ...record.delivery,
        status: dueAt ? 'pending' : outcome.error === null ? 'succeeded' : 'failed',
        nextAttemptAt: dueAt === null ? null : new Date(dueAt).toISOString(),
        attempts: [...attempts, { at: new Date().toISOString(), ...outcome }],
      };
      transaction.put(DELIVERIES, key, { ...record, delivery });
      if (dueAt) transaction.put(PENDING_DELIVERIES, key, { key, dueAt });
      else transaction.remove(PENDING_DELIVERIES, key);
    });
  }
}
