// Checks a job against its data, and stores it together with any inline table.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { invalid, ProblemError, unknownDataset, type Dataset, type Job } from '@crosshatch/contract';
import { checkTableSize } from '@crosshatch/sampler-core/check';
import type { ColumnChoice, Idempotency, JobKind, Lane, LoadedTable, Transaction, Webhook } from '@crosshatch/storage';
import type { FastifyRequest } from 'fastify';
import { blame } from '../blame.js';
import type { Context } from '../context.js';
import { idempotencyOf } from '../idempotency.js';
import { withScratch } from '../uploads/scratch.js';
import { commitStaged, loadStaged, stageFile } from '../uploads/stage.js';

export interface Submission {
  kind: JobKind;
  source: { dataset?: string; data?: unknown };
  /** The fields of the job that are this kind's own. */
  fields: object;
  webhook?: Webhook | null;
  columns: ColumnChoice;
  /** Rejects if the job could not run. */
  check(table: LoadedTable): Promise<unknown>;
  lane(rows: number): Lane;
}

export async function checkQueueDepth({ storage, settings: { maxQueueDepth } }: Context): Promise<void> {
  if ((await storage.jobs.countUnfinished()) < maxQueueDepth) return;
  throw new ProblemError(
    429,
    'queue_full',
    `${maxQueueDepth} jobs are queued or running, which is the limit. Try again when some have ended.`,
  );
}

/** Finds the job of an earlier request with the same key. If there is none, the queue must have room. */
export async function admit(
  context: Context,
  request: FastifyRequest,
  idempotency: Idempotency | null = idempotencyOf(request, request.rawBody ?? ''),
): Promise<{ idempotency: Idempotency | null; earlier: Job | null }> {
  const { records, jobs } = context.storage;
  const earlier = await records.transact((transaction) => jobs.repeated(transaction, idempotency));
  if (!earlier) await checkQueueDepth(context);
  return { idempotency, earlier };
}

/** Beyond this, reading the table twice would double the memory of a fit. */
export const MAX_CHECKED_ROWS = 5_000_000;

/** Of a huge table only the names and sizes are checked. Its job reports any other fault in its first seconds. */
function isCheckedInFull(
  { settings: { fitLimits } }: Context,
  { rows, columns }: Dataset,
  choose: ColumnChoice,
): boolean {
  const used = choose(columns.map(({ name }) => name));
  blame(['dataset'], () => checkTableSize(rows, used.length, fitLimits));
  return rows <= MAX_CHECKED_ROWS;
}

export async function submitJob(context: Context, request: FastifyRequest, submission: Submission): Promise<Job> {
  const { records, datasets, jobs } = context.storage;
  const { kind, source, fields, webhook, columns } = submission;
  if ((source.dataset === undefined) === (source.data === undefined)) {
    throw invalid(
      'invalid_request',
      'Give either "dataset", the id of an upload, or "data", the table itself.',
      'dataset',
    );
  }
  const { idempotency, earlier } = await admit(context, request);
  if (earlier) return earlier;

  const add = (transaction: Transaction, dataset: string, rows: number): Promise<Job> =>
    jobs.add(
      transaction,
      kind,
      { dataset, ...fields },
      { lane: submission.lane(rows), ownsDataset: source.dataset === undefined, idempotency, webhook },
    );

  if (source.dataset !== undefined) {
    const dataset = await datasets.get(source.dataset);
    if (!dataset) throw unknownDataset(source.dataset);
    if (isCheckedInFull(context, dataset, columns)) await submission.check(await datasets.load(dataset.id, columns));
    return records.transact(
      async (transaction) =>
        (await jobs.repeated(transaction, idempotency)) ?? add(transaction, dataset.id, dataset.rows),
    );
  }

  return withScratch(async (directory) => {
    const path = join(directory, 'request');
    await writeFile(path, request.rawBody ?? '');
    const staged = await stageFile(context, directory, path, { format: 'json', member: 'data' });
    await submission.check(await loadStaged(staged, columns));
    return commitStaged(context, staged, async (transaction) => {
      const repeated = await jobs.repeated(transaction, idempotency);
      if (repeated) return repeated;
      await datasets.add(transaction, staged, null);
      return add(transaction, staged.dataset.id, staged.dataset.rows);
    });
  });
}
