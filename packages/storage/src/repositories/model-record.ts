// What is stored of a named model, and what the API shows of it.
import { notFound, type Dataset, type ModelDefinition, type NamedModel, type Version } from '@crosshatch/contract';
import type { Collection, Transaction } from '../records.js';
import type { Webhook } from './job-record.js';

export type Definition = Omit<ModelDefinition, 'webhook'> & { webhook: Webhook | null };

export interface VersionRecord extends Omit<Version, 'current' | 'converged' | 'failedChecks'> {
  converged?: boolean;
  failedChecks?: string[];
  /** The model's data and the parts of its definition that shape a fit, as they were. */
  head: string;
  recipe: string;
  /** With a window, the time of its oldest row. */
  oldestTime: number | null;
}

export interface ModelRecord extends Pick<
  NamedModel,
  'name' | 'currentFit' | 'pinned' | 'lastGoodRefitAt' | 'lastSkippedAt' | 'nextRunAt' | 'createdAt' | 'updatedAt'
> {
  /** Tells it from an earlier model of the same name. */
  id: string;
  definition: Definition;
  /** Its dataset and all observations since. The id is that of the last part. */
  head: Dataset;
  /** Oldest first. */
  versions: VersionRecord[];
  lastVersion: number;
}

export const MODELS: Collection<ModelRecord> = 'models';

export async function findModel(source: Pick<Transaction, 'get'>, name: string): Promise<ModelRecord> {
  const record = await source.get(MODELS, name);
  if (!record) throw notFound('model', name);
  return record;
}

export function showVersion(record: VersionRecord, { currentFit }: ModelRecord): Version {
  const { version, fit, dataset, trigger, status, createdAt, finishedAt, promoted, reason, error } = record;
  return {
    version,
    fit,
    dataset,
    trigger,
    status,
    createdAt,
    finishedAt,
    converged: record.converged ?? null,
    failedChecks: record.failedChecks ?? [],
    promoted,
    reason,
    error,
    current: fit === currentFit,
  };
}

export function showModel(record: ModelRecord): NamedModel {
  const {
    name,
    definition,
    head,
    versions,
    currentFit,
    pinned,
    lastGoodRefitAt,
    lastSkippedAt,
    nextRunAt,
    createdAt,
    updatedAt,
  } = record;
  const last = versions.at(-1);
  return {
    name,
    ...definition,
    // An older definition lacks the field.
    promotion: { ...definition.promotion, requireChecks: definition.promotion.requireChecks === true },
    webhook: definition.webhook && { url: definition.webhook.url },
    rows: head.rows,
    currentFit,
    pinned,
    lastRefit: last ? showVersion(last, record) : null,
    lastGoodRefitAt,
    lastSkippedAt,
    nextRunAt,
    createdAt,
    updatedAt,
  };
}
