// The life of a job. Every change of state is one transaction, so a job ends exactly once whoever else runs it.
import {
  hasEnded,
  notFound,
  ProblemError,
  type Job,
  type Page,
  type Problem,
  type Progress,
} from '@crosshatch/contract';
import type { JobQueue } from '../backend.js';
import type { Blobs } from '../blobs.js';
import { newId } from '../ids.js';
import type { Records, Transaction } from '../records.js';
import { collectionOf, noteUnfinished, UNFINISHED } from './backlog.js';
import type { Datasets, NewDataset } from './datasets.js';
import { earlierRequest, forgetKey, rememberKey, type Idempotency } from './idempotency.js';
import { kindOf, type JobKind, type JobObserver, type JobRecord, type JobRecords } from './job-record.js';

const QUEUED: Progress = { phase: 'queued', fraction: 0, secondsLeft: null };

type Ending = { status: 'succeeded'; result: unknown } | { status: 'failed'; error: Problem } | { status: 'canceled' };

type Options = Pick<JobRecord, 'lane'> &
  Partial<Pick<JobRecord, 'ownsDataset' | 'webhook' | 'refit'>> & { idempotency: Idempotency | null };

export class Jobs {
  readonly observers: JobObserver[] = [];

  constructor(
    private readonly records: Records,
    private readonly blobs: Blobs,
    private readonly datasets: Datasets,
    private readonly queue: JobQueue,
  ) {}

  get<Kind extends JobKind>(kind: Kind, id: string): Promise<JobRecords[Kind] | null> {
    return this.records.get(collectionOf<JobRecords[Kind]>(kind), id);
  }

  /** As it was at most a second ago, for the hot path of queries. */
  getRecent<Kind extends JobKind>(kind: Kind, id: string): Promise<JobRecords[Kind] | null> {
    return this.records.getRecent(collectionOf<JobRecords[Kind]>(kind), id);
  }

  all<Kind extends JobKind>(kind: Kind): AsyncGenerator<JobRecords[Kind]> {
    return this.records.all(collectionOf<JobRecords[Kind]>(kind));
  }

  countUnfinished(): Promise<number> {
    return this.records.count(UNFINISHED);
  }

  list<Kind extends JobKind>(kind: Kind, limit: number, cursor?: string): Promise<Page<JobRecords[Kind]>> {
    return this.records.page(collectionOf<JobRecords[Kind]>(kind), limit, cursor);
  }

  watch(id: string, signal: AbortSignal): AsyncGenerator<JobRecord | null> {
    return this.records.watch(collectionOf(kindOf(id)), id, signal);
  }

  /** The job that an earlier request with this key made. */
  async repeated(transaction: Transaction, idempotency: Idempotency | null): Promise<Job | null> {
    const earlier = await earlierRequest(transaction, idempotency);
    return earlier && ((await transaction.get(collectionOf(kindOf(earlier.resource)), earlier.resource))?.job ?? null);
  }

  /** Answers a request with a job that already exists. */
  async alsoAnswer(transaction: Transaction, id: string, idempotency: Idempotency | null): Promise<Job> {
    const { job } = await this.find(transaction, kindOf(id), id);
    rememberKey(transaction, idempotency, id, job);
    return job;
  }

  /** Enqueues a job that was waiting for another, once the transaction has landed. */
  async wake(transaction: Transaction, id: string): Promise<void> {
    const { lane } = await this.find(transaction, kindOf(id), id);
    transaction.afterCommit(() => this.queue.enqueue(lane, id));
  }

  /** `request` holds the dataset's id and the fields that are this kind's own. */
  async add(
    transaction: Transaction,
    kind: JobKind,
    request: { dataset: string },
    { lane, idempotency, ownsDataset = false, webhook = null, refit = null }: Options,
  ): Promise<Job> {
    const id = newId(kind);
    const times = { createdAt: new Date().toISOString(), startedAt: null, finishedAt: null };
    const job = { id, status: 'queued' as const, progress: QUEUED, ...times, ...request, result: null, error: null };
    if (job.dataset !== '') await this.datasets.hold(transaction, job.dataset, id);
    const record = {
      job,
      lane,
      attempts: 0,
      claim: null,
      layout: null,
      ownsDataset,
      idempotency: idempotency?.id ?? null,
      webhook,
      refit,
    };
    this.save(transaction, record);
    noteUnfinished(transaction, record);
    rememberKey(transaction, idempotency, id);
    transaction.afterCommit(() => this.queue.enqueue(lane, id));
    return job;
  }

  /** Starts an attempt, superseding any other. Null if there is nothing to do, or not yet. Safe to repeat with one `claim`. */
  claim(id: string, maxAttempts: number, claim = newId('run')): Promise<(JobRecord & { claim: string }) | null> {
    return this.records.transact(async (transaction) => {
      const record = await transaction.get(collectionOf(kindOf(id)), id);
      if (!record || hasEnded(record.job)) return null;
      if (record.claim === claim) return { ...record, claim };
      if (record.refit?.after && (await transaction.get(UNFINISHED, record.refit.after))) return null;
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
      const claimed = { ...record, job, attempts: record.attempts + 1, claim };
      await this.change(transaction, claimed);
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

  /** For a refit whose earlier version has gone. */
  startAfresh(id: string, claim: string): Promise<boolean> {
    return this.whileClaimed(id, claim, (transaction, record) => {
      const job = { ...record.job, startedFrom: null };
      return this.change(transaction, { ...record, job });
    });
  }

  /** Gives a refit the rows inside its window as a dataset of its own, whose blobs must be written already. */
  useWindow(id: string, claim: string, cut: NewDataset, oldestTime: number): Promise<boolean> {
    return this.whileClaimed(id, claim, async (transaction, record) => {
      await this.datasets.add(transaction, cut, null);
      await this.datasets.hold(transaction, cut.dataset.id, id);
      await this.datasets.release(transaction, record.job.dataset, id);
      const job = { ...record.job, dataset: cut.dataset.id };
      await this.change(transaction, {
        ...record,
        job,
        ownsDataset: true,
        refit: { after: null, window: null, oldestTime },
      });
    });
  }

  /** Returns a job to the queue without counting the attempt. */
  handBack(id: string, claim: string): Promise<boolean> {
    return this.whileClaimed(id, claim, (transaction, record) => {
      const job = { ...record.job, status: 'queued' as const, progress: QUEUED, startedAt: null };
      return this.change(transaction, { ...record, job, attempts: record.attempts - 1, claim: null });
    });
  }

  /** Returns the job as it then stands, which is unchanged if it had already ended. */
  async cancel(transaction: Transaction, kind: JobKind, id: string): Promise<Job> {
    const record = await this.find(transaction, kind, id);
    return hasEnded(record.job) ? record.job : this.end(transaction, record, { status: 'canceled' });
  }

  /** Says whether there was such a job. A worker that is running it notices, and stops. */
  async remove(transaction: Transaction, kind: JobKind, id: string): Promise<boolean> {
    const record = await transaction.get(collectionOf(kind), id);
    if (!record) return false;
    if (!hasEnded(record.job)) await this.end(transaction, record, { status: 'canceled' });
    for (const observer of this.observers) await observer.removing?.(transaction, record);
    transaction.remove(collectionOf(kind), id);
    forgetKey(transaction, record.idempotency);
    if (record.claim !== null) this.blobs.release(transaction, record.claim);
    if (record.ownsDataset) await this.datasets.remove(transaction, record.job.dataset);
    return true;
  }

  /** Says whether the attempt was still the job's own. */
  whileClaimed(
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

  private async find(transaction: Transaction, kind: string, id: string): Promise<JobRecord> {
    const record = await transaction.get(collectionOf(kind), id);
    if (!record) throw notFound('job', id);
    return record;
  }

  private async change(transaction: Transaction, record: JobRecord): Promise<void> {
    this.save(transaction, record);
    if (!hasEnded(record.job)) noteUnfinished(transaction, record);
    for (const observer of this.observers) await observer.changed(transaction, record);
  }

  private save(transaction: Transaction, record: JobRecord): void {
    transaction.put(collectionOf(kindOf(record.job.id)), record.job.id, record);
  }

  private async end(transaction: Transaction, record: JobRecord, ending: Ending): Promise<Job> {
    const progress = {
      phase: 'done',
      fraction: ending.status === 'succeeded' ? 1 : record.job.progress.fraction,
      secondsLeft: 0,
    };
    const job = { ...record.job, ...ending, progress, finishedAt: new Date().toISOString() };
    transaction.remove(UNFINISHED, job.id);
    await this.datasets.release(transaction, job.dataset, job.id);
    await this.change(transaction, { ...record, job });
    return job;
  }
}
