// The versions of a named model: starting one, promoting it in the step that ends its fit, and expiring old ones.
import { randomInt } from 'node:crypto';
import { hasEnded, misfitsOf, ProblemError, type Fit, type Job, type Version } from '@crosshatch/contract';
import { laneOfFit } from '../lanes.js';
import type { Transaction } from '../records.js';
import type { Datasets } from './datasets.js';
import type { Deliveries } from './deliveries.js';
import type { Idempotency } from './idempotency.js';
import type { FitRecord, JobObserver, JobRecord } from './job-record.js';
import type { Jobs } from './jobs.js';
import { findModel, MODELS, showVersion, type ModelRecord, type VersionRecord } from './model-record.js';

const DAY_MILLISECONDS = 86_400_000;

function recipeOf({ definition: { model, sampler, window } }: ModelRecord): string {
  return JSON.stringify([model, sampler, window]);
}

/** Whether a refit now would have the same data and definition as this version. */
export function isUpToDate(record: ModelRecord, version: VersionRecord): boolean {
  const { window } = record.definition;
  const hasLostRows =
    window !== null && version.oldestTime !== null && version.oldestTime < Date.now() - window.days * DAY_MILLISECONDS;
  return version.head === record.head.id && version.recipe === recipeOf(record) && !hasLostRows;
}

/** Why a fit that has ended does not pass the model's `promotion`. */
function shortfall({ definition: { promotion } }: ModelRecord, { status, result, error }: Fit): string | null {
  if (!result) return error ? `The fit failed: ${error.detail}` : `The fit was ${status}.`;
  if (promotion.requireConverged && !result.converged)
    return `The fit did not converge. ${result.warnings[0]?.message ?? ''}`.trim();
  const [misfit] = promotion.requireChecks ? misfitsOf(result) : [];
  if (misfit) return `The fit failed the check "${misfit.code}". ${misfit.message}`;
  return result.rowsUsed < promotion.minRows
    ? `The fit used ${result.rowsUsed} rows, and "minRows" asks for ${promotion.minRows}.`
    : null;
}

export class Versions implements JobObserver {
  constructor(
    private readonly jobs: Jobs,
    private readonly datasets: Datasets,
    private readonly deliveries: Deliveries,
  ) {}

  /** At most one fit runs and one waits for it. A request is answered with either, if that one is up to date. */
  async start(
    transaction: Transaction,
    name: string,
    trigger: Version['trigger'],
    idempotency: Idempotency | null = null,
  ): Promise<Job> {
    const before = await findModel(transaction, name);
    const [running, waiting] = before.versions.filter((version) => !hasEnded(version));
    const latest = waiting ?? running;
    if (latest && isUpToDate(before, latest)) return this.jobs.alsoAnswer(transaction, latest.fit, idempotency);
    if (waiting) await this.jobs.cancel(transaction, 'fit', waiting.fit);

    const record = await findModel(transaction, name);
    const {
      head,
      definition: { model, sampler, window },
    } = record;
    await this.datasets.publish(transaction, head);
    const fields = {
      dataset: head.id,
      model,
      sampler: { ...sampler, seed: sampler.seed ?? randomInt(2 ** 31) },
      namedModel: name,
      startedFrom: record.currentFit,
      webhook: null,
    };
    const refit = {
      after: running?.fit ?? null,
      window: window && { ...window, from: Date.now() - window.days * DAY_MILLISECONDS },
      oldestTime: null,
    };
    const job = await this.jobs.add(transaction, 'fit', fields, {
      lane: laneOfFit(head.rows, model, sampler),
      idempotency,
      refit,
    });
    const { id: fit, dataset, status, createdAt, finishedAt } = job;
    const outcome = { promoted: false, reason: null, error: null, oldestTime: null };
    record.versions.push({
      version: ++record.lastVersion,
      fit,
      dataset,
      trigger,
      status,
      createdAt,
      finishedAt,
      ...outcome,
      head: head.id,
      recipe: recipeOf(record),
    });
    transaction.put(MODELS, name, record);
    return job;
  }

  async changed(transaction: Transaction, changed: JobRecord): Promise<void> {
    const { job, refit } = changed as FitRecord;
    const record = refit && (await transaction.get(MODELS, job.namedModel ?? ''));
    const version = record?.versions.find(({ fit }) => fit === job.id);
    if (!record || !version) return;
    Object.assign(version, {
      status: job.status,
      dataset: job.dataset,
      finishedAt: job.finishedAt,
      converged: job.result?.converged,
      failedChecks: job.result ? misfitsOf(job.result).map(({ code }) => code) : [],
      error: job.error,
      oldestTime: refit?.oldestTime,
    });
    if (!hasEnded(job)) return transaction.put(MODELS, record.name, record);

    const replaced = record.currentFit;
    const fault = shortfall(record, job);
    if (fault === null) record.lastGoodRefitAt = job.finishedAt;
    version.reason =
      fault ??
      (record.pinned
        ? 'Another version is pinned.'
        : record.definition.promotion.manual
          ? 'Promotion is manual.'
          : null);
    version.promoted = version.reason === null;
    if (version.promoted) record.currentFit = job.id;
    const type = version.promoted ? 'model.promoted' : job.result ? 'model.not_promoted' : `model.refit_${job.status}`;
    this.deliveries.add(transaction, record.id, record.definition.webhook, type, {
      name: record.name,
      currentFit: record.currentFit,
      ...showVersion(version, record),
    });
    for (const next of record.versions.filter((other) => !hasEnded(other))) await this.jobs.wake(transaction, next.fit);

    // Requests that are still reading the version just replaced get until the next refit.
    const expired = record.versions
      .slice(0, -record.definition.keepVersions)
      .filter((old) => hasEnded(old) && old !== version && old.fit !== replaced && old.fit !== record.currentFit);
    await this.drop(transaction, record, expired);
    for (const { fit } of expired) await this.jobs.remove(transaction, 'fit', fit);
  }

  async removing(transaction: Transaction, removed: JobRecord): Promise<void> {
    const { id, namedModel } = (removed as FitRecord).job;
    const record = namedModel ? await transaction.get(MODELS, namedModel) : null;
    if (record?.currentFit === id) {
      throw new ProblemError(
        409,
        'fit_in_use',
        `The model "${record.name}" is serving this fit. Make another version current first, or delete the model.`,
      );
    }
    if (record)
      await this.drop(
        transaction,
        record,
        record.versions.filter(({ fit }) => fit === id),
      );
  }

  /** Saves the model without these versions, and deletes the datasets that were published only for them. */
  async drop(transaction: Transaction, record: ModelRecord, dropped: readonly VersionRecord[]): Promise<void> {
    const versions = record.versions.filter((version) => !dropped.includes(version));
    transaction.put(MODELS, record.name, { ...record, versions });
    for (const { head } of dropped)
      if (!versions.some((version) => version.head === head)) await this.datasets.unpublish(transaction, head);
  }
}
