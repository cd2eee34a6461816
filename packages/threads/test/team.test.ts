import { expect, onTestFinished, test } from 'vitest';
import { ThreadPool } from '../dist/index.js';

function startPool(threads, threadsPerTask = threads) {
  const errors = [];
  const url = new URL('./tasks.js', import.meta.url);
  const pool = new ThreadPool(url, threads, ({ message }) => errors.push(message), threads, threadsPerTask);
  onTestFinished(() => pool.close());
  return { pool, errors };
}

/** Resolves once the task is running. */
async function start(pool, task, more = null) {
  const words = new Int32Array(new SharedArrayBuffer(12));
  const done = pool.run(task, more ? { words, ...more } : words);
  await expect.poll(() => words[0]).toBe(1);
  const end = () => {
    Atomics.store(words, 1, 1);
    Atomics.notify(words, 1);
    return done;
  };
  return { helpers: () => words[2], end, done };
}

test.each([
  { threadsPerTask: 4, most: 9, helpers: 3 },
  { threadsPerTask: 4, most: 2, helpers: 2 },
  { threadsPerTask: 2, most: 9, helpers: 1 },
  { threadsPerTask: 1, most: 9, helpers: 0 },
])('of four threads, %j', async ({ threadsPerTask, most, helpers }) => {
  const { pool } = startPool(4, threadsPerTask);
  const leader = await start(pool, 'lead', { most });
  await expect.poll(leader.helpers).toBe(helpers);
  await leader.end();
  await expect.poll(() => pool.idle).toBe(4);
  expect(leader.helpers()).toBe(helpers);
});

test('a thread helps only once no other task waits for it', async () => {
  const { pool } = startPool(2);
  const other = await start(pool, 'hold');
  const leader = await start(pool, 'lead', { most: 1 });
  const starting = start(pool, 'hold');
  await other.end();
  const later = await starting;
  expect(leader.helpers()).toBe(0);
  await later.end();
  await expect.poll(leader.helpers).toBe(1);
  expect(await leader.end()).toBe(false);
});

test("a job's next step goes before help", async () => {
  const { pool } = startPool(2);
  const first = await start(pool, 'hold');
  const leader = await start(pool, 'lead', { most: 1 });
  await first.end();
  const second = await start(pool, 'hold');
  expect(leader.helpers()).toBe(0);
  await Promise.all([second.end(), leader.end()]);
});

test('an invitation that was withdrawn gets no help', async () => {
  const { pool } = startPool(2);
  const other = await start(pool, 'hold');
  const leader = await start(pool, 'lead', { most: 1 });
  await leader.end();
  await other.end();
  await Promise.all([1, 2].map((value) => pool.run('echo', value)));
  expect(leader.helpers()).toBe(0);
});

test('a task hears that its helper died, and the pool goes on', async () => {
  const { pool, errors } = startPool(2);
  const leader = await start(pool, 'lead', { most: 1, isFatal: true });
  expect(await leader.done).toBe(true);
  expect(errors).toEqual(['worker exited with code: 1']);
  expect(await pool.run('echo', 1)).toBe(1);
});
