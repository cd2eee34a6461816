// The latest checkpoint of each unfinished job. It outlives the attempt that wrote it, and goes when the job ends.
import { hasEnded } from '@crosshatch/contract';
import type { Blobs } from '../blobs.js';
import { CHECKPOINT_PREFIX, newId } from '../ids.js';
import type { Collection, Records, Transaction } from '../records.js';
import type { JobObserver, JobRecord } from './job-record.js';
import type { Jobs } from './jobs.js';

/** What is known of a checkpoint without reading it. */
interface Label {
  /** Says which code and data can continue it. Nothing else in a checkpoint is promised to another release. */
  fingerprint: string;
  fraction: number;
}

export interface StoredCheckpoint extends Label {
  job: string;
  /** Its blobs are named by their numbers. */
  group: string;
  parts: number;
}

const CHECKPOINTS: Collection<StoredCheckpoint> = 'checkpoints';

/** Keeps a new group of blobs from being swept up while `work` writes it, and removes it unless `work` adopts it. */
type WithNewGroup = <Result>(group: string, work: () => Promise<Result>) => Promise<Result>;

export class Checkpoints implements JobObserver {
  constructor(
    private readonly records: Records,
    private readonly blobs: Blobs,
    private readonly jobs: Jobs,
    private readonly withNewGroup: WithNewGroup,
  ) {}

  find(job: string): Promise<StoredCheckpoint | null> {
    return this.records.get(CHECKPOINTS, job);
  }

  read({ group, parts }: StoredCheckpoint): Promise<Uint8Array[]> {
    return Promise.all(Array.from({ length: parts }, (_, index) => this.blobs.read(group, String(index))));
  }

  /** The earlier one stays until this one is whole. Says whether the attempt was still the job's own. */
  save(job: string, claim: string, { parts, ...label }: Label & { parts: readonly Uint8Array[] }): Promise<boolean> {
    const group = newId(CHECKPOINT_PREFIX);
    return this.withNewGroup(group, async () => {
      for (const [index, part] of parts.entries()) await this.blobs.write(group, String(index), part);
      return this.jobs.whileClaimed(job, claim, async (transaction) => {
        await this.release(transaction, job);
        this.blobs.adopt(transaction, group, job);
        transaction.put(CHECKPOINTS, job, { ...label, job, group, parts: parts.length });
      });
    });
  }

  /** Says whether there was one. */
  remove(job: string): Promise<boolean> {
    return this.records.transact((transaction) => this.release(transaction, job));
  }

  async changed(transaction: Transaction, { job }: JobRecord): Promise<void> {
    if (hasEnded(job)) await this.release(transaction, job.id);
  }

  /** Removes those whose jobs were ended by a release that knew no checkpoints. */
  async sweep(): Promise<void> {
    for await (const { job } of this.records.all(CHECKPOINTS)) {
      const record = await this.jobs.get('fit', job);
      if (!record || hasEnded(record.job)) await this.remove(job);
    }
  }

  private async release(transaction: Transaction, job: string): Promise<boolean> {
    const stored = await transaction.get(CHECKPOINTS, job);
    if (!stored) return false;
    transaction.remove(CHECKPOINTS, job);
    this.blobs.release(transaction, stored.group);
    return true;
  }
}
