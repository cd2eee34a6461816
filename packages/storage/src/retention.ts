// Removes what has expired, and the blobs that a crash left without an owner.
import { hasEnded } from '@crosshatch/contract';
import { idTime } from './ids.js';
import { DELIVERIES } from './repositories/deliveries.js';
import { IDEMPOTENCY_KEYS } from './repositories/idempotency.js';
import { JOB_KINDS } from './repositories/job-record.js';
import { MODELS } from './repositories/model-record.js';
import type { Storage } from './storage.js';

export interface Retention {
  /** How long ended jobs, and datasets that nothing needs, are kept. Infinity keeps them for ever. */
  keepMilliseconds: number;
  /** A group of blobs younger than this may still be being written. */
  orphanMilliseconds: number;
}

/** For ended webhook deliveries, and the idempotency keys of observations. */
const HISTORY_MILLISECONDS = 7 * 86_400_000;

async function removeExpired({ records, jobs, datasets }: Storage, before: number): Promise<void> {
  for (const kind of JOB_KINDS) {
    for await (const { job, refit } of jobs.all(kind)) {
      // A model expires its own versions.
      if (hasEnded(job) && !refit && Date.parse(job.finishedAt ?? '') < before)
        await records.transact((transaction) => jobs.remove(transaction, kind, job.id));
    }
  }
  const ofModels = new Set<string>();
  for await (const { definition, versions } of records.all(MODELS))
    for (const id of [definition.dataset, ...versions.flatMap(({ dataset, head }) => [dataset, head])])
      ofModels.add(id);
  for await (const { id, createdAt } of datasets.all()) {
    if (Date.parse(createdAt) < before && !ofModels.has(id))
      await records.transact((transaction) => datasets.removeUnlessHeld(transaction, id));
  }
}

async function removeHistory({ records }: Storage): Promise<void> {
  const isOld = (time: string): boolean => Date.parse(time) < Date.now() - HISTORY_MILLISECONDS;
  const remove = (collection: string, id: string): Promise<void> =>
    records.transact((transaction) => Promise.resolve(transaction.remove(collection, id)));
  for await (const { key, delivery } of records.all(DELIVERIES))
    if (delivery.status !== 'pending' && isOld(delivery.createdAt)) await remove(DELIVERIES, key);
  for await (const { id, answer, createdAt } of records.all(IDEMPOTENCY_KEYS))
    if (answer !== null && isOld(createdAt)) await remove(IDEMPOTENCY_KEYS, id);
}

async function removeOrphans(storage: Storage, before: number): Promise<void> {
  // In this order: a job that ends meanwhile has adopted its blobs by the time that they are looked at.
  const groups = await storage.blobs.groups();
  const beingWritten = new Set([
    ...storage.groupsBeingStored,
    ...(await storage.backlog.all()).map(({ claim }) => claim),
  ]);
  for (const group of groups)
    if (idTime(group) < before && !beingWritten.has(group)) await storage.discardUnlessAdopted(group);
}

/** Any number of processes may sweep at once. */
export async function sweep(storage: Storage, { keepMilliseconds, orphanMilliseconds }: Retention): Promise<void> {
  if (keepMilliseconds < Infinity) await removeExpired(storage, Date.now() - keepMilliseconds);
  await removeHistory(storage);
  await storage.deliveries.sweepReceivers();
  await storage.checkpoints.sweep();
  await removeOrphans(storage, Date.now() - orphanMilliseconds);
}
