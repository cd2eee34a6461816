// The life of a job. Every change of state is one transaction, so a job ends exactly once whoever else runs it.
import {
  hasEnded,
  notFound,
  ProblemError,
  type Fit,
  type Job,
  type MixingAnalysis,
  type Page,
  type Problem,
  type Progress,
} from '@crosshatch/contract';
import type { JobQueue, Lane } from '../backend.js';
import type { Blobs } from '../blobs.js';
import { newId } from '../ids.js';
import type { Collection, Records, Transaction } from '../records.js';
import type { Datasets } from './datasets.js';
import type { FitLayout } from './fit-blobs.js';
import { earlierResource, forgetKey, rememberKey, type Idempotency } from './idempotency.js';

export interface JobRecord<Public extends Job = Job, Layout = unknown> {
  /** What the API shows. */
  job: Public;
  lane: Lane;
  /** How often a worker has taken it without handing it back. */
  attempts: number;
  /** Names the latest attempt, which alone may change the job, and the group of blobs that it writes. */
  claim: string | null;
  /** How to read those blobs, once the job has succeeded. */
  layout: Layout | null;
  /** The dataset came inline with the job, and goes with it. */
  ownsDataset: boolean;
  idempotency: string | null;
}

export type FitRecord = JobRecord<Fit, FitLayout>;

/** By the prefix of their ids. */
export interface JobRecords {
  fit: FitRecord;
  mix: JobRecord<MixingAnalysis, never>;
}
export type JobKind = keyof JobRecords;

const UNFINISHED: Collection<{ id: string; lane: Lane }> = 'unfinishedJobs';
const QUEUED: Progress = { phase: 'queued', fraction: 0, secondsLeft: null };

function collectionOf<Record = JobRecord>(kind: string): Collection<Record> {
  return `jobs.${kind}`;
}

export function kindOf(id: string): string {
  return /^[a-z]+(?=_)/.exec(id)?.[0] ?? 'unknown';
}

type Ending = { status: 'succeeded'; result: unknown } | { status: 'failed'; error: Problem } | { status: 'canceled' };

export class Jobs {
  constructor(
    private readonly records: Records,
    private readonly blobs: Blobs,
    private readonly datasets: Datasets,
    private readonly queue: JobQueue,
  ) {}

  get<Kind extends JobKind>(kind: Kind, id: string): Promise<JobRecords[Kind] | null> {
    return this.records.get(collectionOf<JobRecords[Kind]>(kind), id);
  }

  list<Kind extends JobKind>(kind: Kind, limit: number, cursor?: string): Promise<Page<JobRecords[Kind]>> {
    return this.records.page(collectionOf<JobRecords[Kind]>(kind), limit, cursor);
  }

  watch(id: string, signal: AbortSignal): AsyncGenerator<JobRecord | null> {
    return this.records.watch(collectionOf(kindOf(id)), id, signal);
  }

  /** The job that an earlier request with this key made. */
  async repeated(transaction: Transaction, idempotency: Idempotency | null): Promise<Job | null> {
    const id = await earlierResource(transaction, idempotency);
    return id === null ? null : ((await transaction.get(collectionOf(kindOf(id)), id))?.job ?? null);
  }

  /** `request` holds the dataset's id and the fields that are this kind's own. */
  async add(
    transaction: Transaction,
    kind: JobKind,
    request: { dataset: string },
    { lane, ownsDataset, idempotency }: { lane: Lane; ownsDataset: boolean; idempotency: Idempotency | null },
  ): Promise<Job> {
    const id = newId(kind);
    const times = { createdAt: new Date().toISOString(), startedAt: null, finishedAt: null };
    const job = { id, status: 'queued' as const, progress: QUEUED, ...times, ...request, result: null, error: null };
    await this.datasets.hold(transaction, job.dataset, id);
    this.save(transaction, {
      job,
      lane,
      attempts: 0,
      claim: null,
      layout: null,
      ownsDataset,
      idempotency: idempotency?.id ?? null,
    });
    transaction.put(UNFINISHED, id, { id, lane });
    rememberKey(transaction, idempotency, id);
    transaction.afterCommit(() => this.queue.enqueue(lane, id));
    return job;
  }

  /** Puts back on the queue whatever it has lost, as when a process died between storing a job and enqueueing it. */
  async requeueUnfinished(): Promise<void> {
    const unfinished = [];
    for await (const entry of this.records.all(UNFINISHED)) unfinished.push(entry);
    for (const { lane, id } of unfinished.reverse()) await this.queue.enqueue(lane, id);
  }

  /** Starts an attempt, superseding any other. Null if there is nothing left to do. */
  claim(id: string, maxAttempts: number): Promise<(JobRecord & { claim: string }) | null> {
    return this.records.transact(async (transaction) => {
      const record = await transaction.get(collectionOf(kindOf(id)), id);
      if (!record || hasEnded(record.job)) return null;
      if (record.attempts >= maxAttempts) {
        const detail = `The job was started ${record.attempts} times, and each time its worker stopped before the end. It may need more memory than the worker has.`;
        await this.end(transaction, record, {
          status: 'failed',
          error: new ProblemError(500, 'worker_lost', detail).problem,
        });
        return null;
      }
      if (record.claim !== null) this.blobs.release(transaction, record.claim);
      const progress = { phase: 'preparing', fraction: 0, secondsLeft: null };
      const job = { ...record.job, status: 'running' as const, progress, startedAt: new Date().toISOString() };
      const claimed = { ...record, job, attempts: record.attempts + 1, claim: newId('run') };
      this.save(transaction, claimed);
      return claimed;
    });
  }

  report(id: string, claim: string, progress: Progress): Promise<boolean> {
    return this.whileClaimed(id, claim, (transaction, record) =>
      this.save(transaction, { ...record, job: { ...record.job, progress } }),
    );
  }

  /** The attempt's blobs must be written already. They become visible together with the result. */
  succeed(id: string, claim: string, result: unknown, layout: unknown): Promise<boolean> {
    return this.whileClaimed(id, claim, (transaction, record) => {
      this.blobs.adopt(transaction, claim, id);
      return this.end(transaction, { ...record, layout }, { status: 'succeeded', result });
    });
  }

  fail(id: string, claim: string, error: Problem): Promise<boolean> {
    return this.whileClaimed(id, claim, (transaction, record) =>
      this.end(transaction, record, { status: 'failed', error }),
    );
  }

  /** Returns a job to the queue without counting the attempt. */
  handBack(id: string, claim: string): Promise<boolean> {
    return this.whileClaimed(id, claim, (transaction, record) => {
      const job = { ...record.job, status: 'queued' as const, progress: QUEUED, startedAt: null };
      this.save(transaction, { ...record, job, attempts: record.attempts - 1, claim: null });
    });
  }

  /** Returns the job as it then stands, which is unchanged if it had already ended. */
  cancel(kind: JobKind, id: string): Promise<Job> {
    return this.records.transact(async (transaction) => {
      const record = await transaction.get(collectionOf(kind), id);
      if (!record) throw notFound('job', id);
      return hasEnded(record.job) ? record.job : this.end(transaction, record, { status: 'canceled' });
    });
  }

  /** Says whether there was such a job. A worker that is running it notices, and stops. */
  async remove(transaction: Transaction, kind: JobKind, id: string): Promise<boolean> {
    const record = await transaction.get(collectionOf(kind), id);
    if (!record) return false;
    if (!hasEnded(record.job)) await this.end(transaction, record, { status: 'canceled' });
    transaction.remove(collectionOf(kind), id);
    forgetKey(transaction, record.idempotency);
    if (record.claim !== null) this.blobs.release(transaction, record.claim);
    if (record.ownsDataset) await this.datasets.remove(transaction, record.job.dataset);
    return true;
  }

  private save(transaction: Transaction, record: JobRecord): void {
    transaction.put(collectionOf(kindOf(record.job.id)), record.job.id, record);
  }

  /** Says whether the attempt was still the job's own. */
  private whileClaimed(
    id: string,
    claim: string,
    change: (transaction: Transaction, record: JobRecord) => unknown,
  ): Promise<boolean> {
    return this.records.transact(async (transaction) => {
      const record = await transaction.get(collectionOf(kindOf(id)), id);
      if (record?.claim !== claim || hasEnded(record.job)) return false;
      await change(transaction, record);
      return true;
    });
  }

  private async end(transaction: Transaction, record: JobRecord, ending: Ending): Promise<Job> {
    const progress = {
      phase: 'done',
      fraction: ending.status === 'succeeded' ? 1 : record.job.progress.fraction,
      secondsLeft: 0,
    };
    const job = { ...record.job, ...ending, progress, finishedAt: new Date().toISOString() };
    this.save(transaction, { ...record, job });
    transaction.remove(UNFINISHED, job.id);
    await this.datasets.release(transaction, job.dataset, job.id);
    return job;
  }
}
