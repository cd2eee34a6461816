// Servers and processes that last for one test.
import { openStorage } from '@crosshatch/storage';
import { describe, onTestFinished } from 'vitest';
import { isInstalled } from '../../tools/harness/processes.js';
import { startRedis } from '../../tools/harness/redis.js';
import { startRelay } from '../../tools/harness/relay.js';
import { startProcess } from '../../tools/harness/service.js';

export const withRedis = describe.skipIf(!isInstalled('redis-server'));

export function stoppedAfterTest(running) {
  onTestFinished(() => running.stop('SIGKILL'));
  return running;
}

export const redisForTest = async (...options) => stoppedAfterTest(await startRedis(options));

export const processForTest = async (role, settings) =>
  stoppedAfterTest(await startProcess(role, { CROSSHATCH_THREADS: '1', CROSSHATCH_API_THREADS: '1', ...settings }));

export async function relayForTest({ port }) {
  const relay = await startRelay(port);
  onTestFinished(() => relay.close());
  return relay;
}

/** With `errors`, the messages of the faults that it has reported, and `put`, which writes one record. */
export async function storageForTest(location) {
  const errors = [];
  const storage = await openStorage(location, (error) => errors.push(error.message));
  onTestFinished(() => storage.close());
  const put = (id, value = 1) => storage.records.transact(async (transaction) => transaction.put('things', id, value));
  return Object.assign(storage, { errors, put });
}

/** How often Redis has been sent commands whose names match, whether or not it ran them. */
export async function countCalls(redis, names = /./) {
  const lines = (await redis.call('info', 'commandstats')).matchAll(
    /cmdstat_(\S+?):calls=(\d+).*rejected_calls=(\d+)/g,
  );
  return [...lines].reduce(
    (total, [, name, calls, rejected]) => total + (names.test(name) ? +calls + +rejected : 0),
    0,
  );
}

/** 'ok', or the message of the failure. */
export const outcomeOf = (promise) =>
  promise.then(
    () => 'ok',
    ({ message }) => message,
  );
