// What is stored of a job.
import type { BatchRanking, CrossValidation, Fit, Job, MixingAnalysis, Window } from '@crosshatch/contract';
import type { Lane } from '../backend.js';
import type { Transaction } from '../records.js';
import type { FitLayout } from './fit-blobs.js';

export interface Webhook {
  url: string;
  secret: string;
}

/** What makes a fit a version of a named model. */
export interface Refit {
  /** The job that must end first. */
  after: string | null;
  /** Until the worker has cut it, the rows from this time onwards. */
  window: (Window & { from: number }) | null;
  /** Afterwards, the time of the oldest row in it. */
  oldestTime: number | null;
}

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
  /** The dataset was made for this job, and goes with it. */
  ownsDataset: boolean;
  idempotency: string | null;
  webhook: Webhook | null;
  refit: Refit | null;
}

export type FitRecord = JobRecord<Fit, FitLayout>;

/** By the prefix of their ids. */
export interface JobRecords {
  fit: FitRecord;
  mix: JobRecord<MixingAnalysis, never>;
  cv: JobRecord<CrossValidation, never>;
  /** Its rows are in these blobs, in order, each a JSON array. */
  batch: JobRecord<BatchRanking, { pieces: string[] }>;
}
export type JobKind = keyof JobRecords;
export const JOB_KINDS = Object.keys({ fit: 0, mix: 0, cv: 0, batch: 0 } satisfies Record<JobKind, 0>) as JobKind[];

export function kindOf(id: string): string {
  return /^[a-z]+(?=_)/.exec(id)?.[0] ?? 'unknown';
}

/** Joins the transactions that change a job, so that what follows from a change lands with it. */
export interface JobObserver {
  /** Its status or its dataset has changed. */
  changed(transaction: Transaction, record: JobRecord): Promise<void> | void;
  /** May throw to keep the job. */
  removing?(transaction: Transaction, record: JobRecord): Promise<void>;
}
