// Stores a fit as the API does, prints its id, and is killed in the instant before it would be enqueued.
import { writeSync } from 'node:fs';
import { openStorage } from '@crosshatch/storage';
import { locationOf } from '../harness/service.js';
import { requestFor } from './load.js';

const storage = await openStorage(locationOf(process.env), console.error);
storage.queue.enqueue = (_lane, id) => {
  writeSync(1, id);
  process.kill(process.pid, 'SIGKILL');
  return Promise.resolve();
};
const fields = {
  dataset: process.argv[2] ?? '',
  model: requestFor(0).model,
  sampler: requestFor(0).sampler,
  namedModel: null,
  startedFrom: null,
  webhook: null,
};
await storage.records.transact((transaction) =>
  storage.jobs.add(transaction, 'fit', fields, { lane: 'small', idempotency: null }),
);
