import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { temporaryDirectory } from '../../../tools/harness/processes.js';
import { ThreadPool } from '../dist/index.js';

function startPool() {
  const errors = [];
  const pool = new ThreadPool(new URL('./tasks.js', import.meta.url), 1, ({ message }) => errors.push(message));
  onTestFinished(() => pool.close());
  return { pool, errors };
}

test('tasks run in the order in which they came, whether or not they can be aborted', async () => {
  const { pool } = startPool();
  const order = [];
  let sent = 0;
  async function client() {
    while (sent < 200) {
      const turn = sent++;
      order.push(await pool.run('echo', turn, turn % 3 === 0 ? { signal: new AbortController().signal } : {}));
    }
  }
  await Promise.all(Array.from({ length: 10 }, client));
  expect(order).toEqual([...Array(200).keys()]);
});

test('a thread that fails while idle is reported and replaced', async () => {
  const { pool, errors } = startPool();
  await pool.run('failLater', null);
  await expect.poll(() => errors).toEqual(['while idle']);
  expect(await pool.run('echo', 7)).toBe(7);
});

test('while threads cannot start their tasks fail, and afterwards the pool works again', async () => {
  const marker = join(temporaryDirectory(), 'broken');
  writeFileSync(marker, '');
  vi.stubEnv('BROKEN_WHILE_PRESENT', marker);
  const { pool, errors } = startPool();
  const outcomes = await Promise.allSettled([1, 2, 3].map((value) => pool.run('echo', value)));
  expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'rejected', 'rejected']);
  expect(errors).toContain('cannot start');
  rmSync(marker);
  expect(await pool.run('echo', 7)).toBe(7);
});
