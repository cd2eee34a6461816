// Named models: their definitions, observations, schedules and the version that they serve.
import {
  hasEnded,
  invalid,
  problemOf,
  type CurrentRequest,
  type Dataset,
  type Observations,
} from '@crosshatch/contract';
import { nextRun } from '../cron.js';
import { newId } from '../ids.js';
import type { Records, Transaction } from '../records.js';
import { appended, type ColumnChoice, type LoadedTable } from './dataset-parts.js';
import type { Datasets, NewDataset } from './datasets.js';
import { earlierRequest, rememberKey, type Idempotency } from './idempotency.js';
import type { Jobs } from './jobs.js';
import { findModel, MODELS, type Definition, type ModelRecord } from './model-record.js';
import { isUpToDate, type Versions } from './versions.js';

/** A timer may fire this much before the stored time, by another clock. */
const CLOCK_SLACK_MILLISECONDS = 300;

export class Models {
  constructor(
    private readonly records: Records,
    private readonly datasets: Datasets,
    private readonly jobs: Jobs,
    private readonly versions: Versions,
  ) {}

  /** `dataset` is null to keep the model's rows. Starts a fit unless the latest version already is this. */
  define(
    name: string,
    definition: Definition,
    dataset: Dataset | null,
  ): Promise<{ record: ModelRecord; isNew: boolean }> {
    return this.records.transact(async (transaction) => {
      const now = new Date();
      const old = dataset ? await transaction.get(MODELS, name) : await findModel(transaction, name);
      const id = old?.id ?? newId('mdl');
      const head = dataset ?? (old as ModelRecord).head;
      if (head.id !== old?.head.id) {
        await this.datasets.hold(transaction, head.id, id);
        if (old) await this.datasets.release(transaction, old.head.id, id);
      }
      const isSameSchedule = old && JSON.stringify(old.definition.schedule) === JSON.stringify(definition.schedule);
      const record: ModelRecord = {
        ...(old ?? {
          id,
          name,
          versions: [],
          lastVersion: 0,
          currentFit: null,
          pinned: false,
          lastGoodRefitAt: null,
          lastSkippedAt: null,
          createdAt: now.toISOString(),
        }),
        definition,
        head,
        nextRunAt: isSameSchedule ? old.nextRunAt : definition.schedule && nextRun(definition.schedule, now),
        updatedAt: now.toISOString(),
      };
      transaction.put(MODELS, name, record);

      const latest = record.versions.at(-1);
      const asBefore = latest && !dataset ? { ...record, head: { ...head, id: latest.head } } : record;
      if (!latest || !isUpToDate(asBefore, latest)) await this.versions.start(transaction, name, 'definition');
      return { record: await findModel(transaction, name), isNew: !old };
    });
  }

  /** The part's blobs must be written already. */
  async append(
    transaction: Transaction,
    name: string,
    { dataset, part }: NewDataset,
    idempotency: Idempotency | null,
  ): Promise<Observations> {
    const earlier = await earlierRequest(transaction, idempotency);
    if (earlier) return earlier.answer as Observations;
    const record = await findModel(transaction, name);
    const head = appended(record.head, dataset);
    await this.datasets.addPart(transaction, { ...part, parent: record.head.id }, record.id);
    await this.datasets.release(transaction, record.head.id, record.id);
    transaction.put(MODELS, name, { ...record, head, updatedAt: dataset.createdAt });
    const answer = { added: dataset.rows, rows: head.rows, warnings: dataset.warnings };
    rememberKey(transaction, idempotency, part.id, answer);
    return answer;
  }

  /** A model's rows as they are now. Nothing holds an earlier head, which may be merged away while it is being read. */
  async load(name: string, choose: ColumnChoice): Promise<LoadedTable> {
    for (let { head } = await findModel(this.records, name); ;) {
      try {
        return await this.datasets.load(head.id, choose);
      } catch (error) {
        const tried = head.id;
        ({ head } = await findModel(this.records, name));
        if (problemOf(error)?.code !== 'not_found' || head.id === tried) throw error;
      }
    }
  }

  setCurrent(name: string, { fit, version, pinned }: CurrentRequest): Promise<ModelRecord> {
    return this.records.transact(async (transaction) => {
      const record = await findModel(transaction, name);
      const wanted = fit ?? (version === undefined ? record.currentFit : undefined);
      const chosen = record.versions.find(
        (other) =>
          (wanted === undefined || other.fit === wanted) && (version === undefined || other.version === version),
      );
      if (chosen?.status !== 'succeeded' && (pinned || wanted !== null)) {
        const detail = chosen
          ? `Version ${chosen.version} cannot be served: its status is "${chosen.status}".`
          : `The model "${name}" has no such version. It may have expired.`;
        throw invalid('unknown_version', detail, version === undefined ? 'fit' : 'version');
      }
      const changed = { ...record, currentFit: chosen?.fit ?? null, pinned, updatedAt: new Date().toISOString() };
      transaction.put(MODELS, name, changed);
      return changed;
    });
  }

  /** With its versions and observations. The dataset that it was defined on stays. */
  remove(name: string): Promise<void> {
    return this.records.transact(async (transaction) => {
      const record = await findModel(transaction, name);
      await this.versions.drop(transaction, record, record.versions);
      transaction.remove(MODELS, name);
      for (const { fit } of record.versions) await this.jobs.remove(transaction, 'fit', fit);
      await this.datasets.release(transaction, record.head.id, record.id);
    });
  }

  /**
   * Acts on a schedule if its stored time has come. Moving that time on in the same transaction makes it fire once,
   * however many processes try and however many runs were missed.
   */
  async fire(name: string): Promise<void> {
    await this.records.transact(async (transaction) => {
      const record = await transaction.get(MODELS, name);
      if (!record?.definition.schedule || record.nextRunAt === null) return;
      const [now, due] = [new Date(), new Date(record.nextRunAt)];
      if (due.getTime() > now.getTime() + CLOCK_SLACK_MILLISECONDS) return;

      const latest = record.versions.at(-1);
      // A fit that was stopped, or failed through no fault of the data, is worth another try.
      const isSettled =
        latest && isUpToDate(record, latest) && latest.status !== 'canceled' && (latest.error?.status ?? 0) < 500;
      const isSkipped = isSettled || !record.versions.every(hasEnded);
      const nextRunAt = nextRun(record.definition.schedule, due > now ? due : now);
      transaction.put(MODELS, name, {
        ...record,
        nextRunAt,
        lastSkippedAt: isSkipped ? now.toISOString() : record.lastSkippedAt,
      });
      if (!isSkipped) await this.versions.start(transaction, name, 'schedule');
    });
  }
}
