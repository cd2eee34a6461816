export type { Lane } from './backend.js';
export { nextRun } from './cron.js';
export { newId } from './ids.js';
export type { Transaction } from './records.js';
export type { NewDataset } from './repositories/datasets.js';
export {
  appended,
  describeColumn,
  loadParts,
  segmentsOf,
  type ColumnChoice,
  type LoadedTable,
} from './repositories/dataset-parts.js';
export { PENDING_DELIVERIES } from './repositories/deliveries.js';
export type { Webhook } from './repositories/job-record.js';
export {
  decodeAttributes,
  decodeLabels,
  encodeDraws,
  encodeSummaries,
  encodeParameters,
  type EffectColumns,
  type FitLayout,
  type NamedBlobs,
  type StoredAttributes,
  type StoredFit,
} from './repositories/fit-blobs.js';
export { earlierRequest, type Idempotency } from './repositories/idempotency.js';
export { kindOf, type FitRecord, type JobKind, type JobRecord, type JobRecords } from './repositories/job-record.js';
export { laneOfFit } from './lanes.js';
export { findModel, MODELS, showModel, showVersion, type ModelRecord } from './repositories/model-record.js';
export { FIT_SECONDS_BOUNDS } from './repositories/statistics.js';
export { sweep, type Retention } from './retention.js';
export { openStorage, type Storage, type StorageLocation } from './storage.js';
