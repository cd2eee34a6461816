// Sends the webhook messages that are due.
import { setTimeout as sleep } from 'node:timers/promises';
import { PENDING_DELIVERIES, type Storage } from '@crosshatch/storage';
import { Outbox, sendWebhook, type Destinations } from '@crosshatch/webhooks';
import type { Logger } from 'pino';
import { repeat } from './repeat.js';

const POLL_MILLISECONDS = 500;
/** Every attempt wakes the loop, so with a long backlog it rests for this many times as long as it read. */
const REST_FACTOR = 4;
const MAX_REST_MILLISECONDS = 2000;

/** Returns the function that stops it. */
export function deliverWebhooks(
  { records, deliveries }: Storage,
  destinations: Destinations,
  log: Logger,
): () => Promise<void> {
  async function attempt(key: string): Promise<void> {
    const record = await deliveries.lease(key);
    if (!record) return;
    const outcome = await sendWebhook({ ...record, id: record.delivery.id }, destinations);
    if (outcome.error !== null) log.warn({ delivery: key, ...outcome }, 'webhook attempt failed');
    await deliveries.recordAttempt(key, outcome);
  }

  // An attempt that is cut short is repeated when its lease ends.
  const outbox = new Outbox((key) =>
    attempt(key).catch((err: unknown) => log.warn({ err, delivery: key }, 'webhook attempt was not recorded')),
  );
  let knownUrls = new Map<string, string>();

  const loop = repeat('delivering webhooks', POLL_MILLISECONDS, log, async () => {
    const startedAt = performance.now();
    const due = [];
    for await (const { key, dueAt } of records.all(PENDING_DELIVERIES)) {
      const url = dueAt <= Date.now() && (knownUrls.get(key) ?? (await deliveries.urlOf(key)));
      if (url) due.push({ key, dueAt, url });
    }
    knownUrls = new Map(due.map(({ key, url }) => [key, url]));
    outbox.offer(due.sort((first, second) => first.dueAt - second.dueAt));
    await sleep(Math.min(MAX_REST_MILLISECONDS, REST_FACTOR * (performance.now() - startedAt)));
  });
  const stopListening = records.onChange(PENDING_DELIVERIES, loop.wake);
  return async () => {
    stopListening();
    await loop.stop();
    outbox.offer([]);
  };
}
