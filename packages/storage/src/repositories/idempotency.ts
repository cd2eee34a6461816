// Remembers what a request with an Idempotency-Key made, for as long as that thing exists.
import { invalid } from '@crosshatch/contract';
import type { Collection, Transaction } from '../records.js';

export interface Idempotency {
  /** A hash of the route and the key. */
  id: string;
  /** A hash of the request's content. */
  fingerprint: string;
}

interface EarlierRequest extends Idempotency {
  resource: string;
  /** Where the resource cannot be read back. Such a key expires by its age. */
  answer: object | null;
  createdAt: string;
}

export const IDEMPOTENCY_KEYS: Collection<EarlierRequest> = 'idempotencyKeys';

export async function earlierRequest(
  transaction: Transaction,
  idempotency: Idempotency | null,
): Promise<EarlierRequest | null> {
  const earlier = idempotency && (await transaction.get(IDEMPOTENCY_KEYS, idempotency.id));
  if (earlier && earlier.fingerprint !== idempotency.fingerprint) {
    throw invalid(
      'idempotency_key_reused',
      'This Idempotency-Key was already used for a different request. Use a new key for each distinct request.',
    );
  }
  return earlier;
}

export function rememberKey(
  transaction: Transaction,
  idempotency: Idempotency | null,
  resource: string,
  answer: object | null = null,
): void {
  if (idempotency)
    transaction.put(IDEMPOTENCY_KEYS, idempotency.id, {
      ...idempotency,
      resource,
      answer,
      createdAt: new Date().toISOString(),
    });
}

export function forgetKey(transaction: Transaction, id: string | null): void {
  if (id !== null) transaction.remove(IDEMPOTENCY_KEYS, id);
}
