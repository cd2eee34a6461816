// Sends the webhook messages that are due.
import { PENDING_DELIVERIES, type Storage } from '@crosshatch/storage';
import { sendWebhook, type Destinations } from '@crosshatch/webhooks';
import type { Logger } from 'pino';
import { repeat } from './repeat.js';

const MAX_IN_FLIGHT = 32;
const POLL_MILLISECONDS = 500;

/** Returns the function that stops it. */
export function deliverWebhooks(
  { records, deliveries }: Storage,
  destinations: Destinations,
  log: Logger,
): () => Promise<void> {
  const inFlight = new Set<string>();

  async function attempt(key: string): Promise<void> {
    const record = await deliveries.lease(key);
    if (!record) return;
    const outcome = await sendWebhook({ ...record, id: record.delivery.id }, destinations);
    if (outcome.error !== null) log.warn({ delivery: key, ...outcome }, 'webhook attempt failed');
    await deliveries.recordAttempt(key, outcome);
  }

  const loop = repeat('delivering webhooks', POLL_MILLISECONDS, log, async () => {
    for await (const { key, dueAt } of records.all(PENDING_DELIVERIES)) {
      if (dueAt > Date.now() || inFlight.has(key) || inFlight.size >= MAX_IN_FLIGHT) continue;
      inFlight.add(key);
      // An attempt that is cut short is repeated when its lease ends.
      void attempt(key)
        .catch((err: unknown) => log.warn({ err, delivery: key }, 'webhook attempt was not recorded'))
        .finally(() => inFlight.delete(key));
    }
  });
  const stopListening = records.onChange(PENDING_DELIVERIES, loop.wake);
  return () => {
    stopListening();
    return loop.stop();
  };
}
