import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Outbox } from '../dist/index.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

// These URLs are only sorted. Nothing is connected to.
const HEALTHY = { key: 'healthy', url: 'https://example.com/hook?team=healthy' };

function backlog(urlOf) {
  return Array.from({ length: 300 }, (_, index) => ({ key: `hanging-${index}`, url: urlOf(index) }));
}

function hangingOutbox() {
  const started = [];
  const outbox = new Outbox((key) => (started.push(key), key === 'healthy' ? Promise.resolve() : new Promise(() => 0)));
  return { outbox, started };
}

test.each([
  ['port', () => 'https://example.com:8443/hook?team=healthy'],
  ['path', () => 'https://example.com/other'],
  ['query', () => 'https://example.com/hook?team=other'],
  ['path, and has a URL for each message', (index) => `https://example.com/other?fit=${index}`],
  ['host, and has a path for each message', (index) => `https://example.org/${index}`],
])('a receiver that hangs delays no other, if it differs in its %s', async (_, urlOf) => {
  const { outbox, started } = hangingOutbox();
  outbox.offer(backlog(urlOf));
  outbox.offer([...backlog(urlOf), HEALTHY]);
  await vi.advanceTimersByTimeAsync(1000);
  expect(started).toContain('healthy');
  expect(new Set(started).size).toBe(started.length);
});

test('one URL has at most eight attempts open, and a backlog drains without being offered again', async () => {
  let [open, most, sent] = [0, 0, 0];
  new Outbox(async () => {
    most = Math.max(most, ++open);
    await new Promise((resolve) => setTimeout(resolve, 3000));
    [open, sent] = [open - 1, sent + 1];
  }).offer(backlog(() => HEALTHY.url));
  await vi.advanceTimersByTimeAsync(120_000);
  expect([most, sent]).toEqual([8, 300]);
});
