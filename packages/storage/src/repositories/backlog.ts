// The jobs that have not ended, each as a small record, so that thousands are quick to go through.
import type { JobQueue, Lane } from '../backend.js';
import { idTime } from '../ids.js';
import type { Collection, Records, Transaction } from '../records.js';
import { kindOf, type JobRecord } from './job-record.js';

export interface Unfinished {
  id: string;
  lane: Lane;
  /** That of the running attempt, or null while the job is queued. */
  claim: string | null;
}

/** The first release stored no `claim` here. */
export const UNFINISHED: Collection<Omit<Unfinished, 'claim'> & Partial<Unfinished>> = 'unfinishedJobs';

export function collectionOf<Record = JobRecord>(kind: string): Collection<Record> {
  return `jobs.${kind}`;
}

export function noteUnfinished(transaction: Transaction, { job: { id }, lane, claim }: JobRecord): void {
  transaction.put(UNFINISHED, id, { id, lane, claim });
}

export class Backlog {
  constructor(
    private readonly records: Records,
    private readonly queue: JobQueue,
  ) {}

  async all(): Promise<(Unfinished & { createdAt: number })[]> {
    const entries = await this.records.getMany(UNFINISHED, await this.records.ids(UNFINISHED));
    return Promise.all(
      entries.map(async ({ id, lane, claim }) => ({
        id,
        lane,
        claim: claim === undefined ? ((await this.records.get(collectionOf(kindOf(id)), id))?.claim ?? null) : claim,
        createdAt: idTime(id),
      })),
    );
  }

  /** Whether a job has been there for longer than this, with no worker alive to run it. */
  async isUnattended(milliseconds: number): Promise<boolean> {
    if ((await this.queue.countWorkers()) > 0) return false;
    return (await this.records.ids(UNFINISHED)).some((id) => idTime(id) < Date.now() - milliseconds);
  }

  /** Puts back on the queue whatever it has lost, as when a process died between storing a job and enqueueing it. */
  async requeueLost(): Promise<void> {
    const unfinished = await this.records.ids(UNFINISHED);
    const queued = new Set(await this.queue.ids());
    const lost = unfinished.filter((id) => !queued.has(id)).reverse();
    for (const { lane, id } of await this.records.getMany(UNFINISHED, lost)) await this.queue.enqueue(lane, id);
  }
}
