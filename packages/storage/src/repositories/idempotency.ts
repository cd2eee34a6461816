// Remembers what a request with an Idempotency-Key made, for as long as that thing exists.
import { invalid } from '@crosshatch/contract';
import type { Collection, Transaction } from '../records.js';

export interface Idempotency {
  /** A hash of the route and the key. */
  id: string;
  /** A hash of the request's content. */
  fingerprint: string;
}

const KEYS: Collection<{ fingerprint: string; resource: string }> = 'idempotencyKeys';

/** The id of what an earlier request with this key made, if there was one. */
export async function earlierResource(
  transaction: Transaction,
  idempotency: Idempotency | null,
): Promise<string | null> {
  const earlier = idempotency && (await transaction.get(KEYS, idempotency.id));
  if (earlier && earlier.fingerprint !== idempotency.fingerprint) {
    throw invalid(
      'idempotency_key_reused',
      'This Idempotency-Key was already used for a different request. Use a new key for each distinct request.',
    );
  }
  return earlier?.resource ?? null;
}

export function rememberKey(transaction: Transaction, idempotency: Idempotency | null, resource: string): void {
  if (idempotency) transaction.put(KEYS, idempotency.id, { fingerprint: idempotency.fingerprint, resource });
}

export function forgetKey(transaction: Transaction, id: string | null): void {
  if (id !== null) transaction.remove(KEYS, id);
}
