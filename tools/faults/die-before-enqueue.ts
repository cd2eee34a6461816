// Stores a fit as the API does, prints its id, and is killed in the instant before it would be enqueued.
import { writeSync } from 'node:fs';
import { openStorage } from '@crosshatch/storage';
import { MODEL, requestFor } from './load.js';

const [redisUrl, dataDirectory = '', dataset = ''] = process.argv.slice(2);
const storage = await openStorage(redisUrl ? { redisUrl } : { dataDirectory }, console.error);
storage.queue.enqueue = (_lane, id) => {
  writeSync(1, id);
  process.kill(process.pid, 'SIGKILL');
  return Promise.resolve();
};
const fields = {
  dataset,
  model: MODEL,
  sampler: requestFor(0).sampler,
  namedModel: null,
  startedFrom: null,
  webhook: null,
};
await storage.records.transact((transaction) =>
  storage.jobs.add(transaction, 'fit', fields, { lane: 'small', idempotency: null }),
);
