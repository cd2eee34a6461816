export { idTime, newId } from './ids.js';
export { openStorage, type Storage, type StorageLocation } from './storage.js';
export type { JobQueue, Lane } from './backend.js';
export type { Transaction } from './records.js';
export { segmentName, segmentsOf, type LoadedTable, type NewDataset, type Part } from './repositories/datasets.js';
export {
  encodeFitBlobs,
  encodeLevels,
  type EffectColumns,
  type FitLayout,
  type NamedBlobs,
  type StoredFit,
} from './repositories/fit-blobs.js';
export { kindOf } from './repositories/jobs.js';
export type { Idempotency } from './repositories/idempotency.js';
export type { FitRecord, JobKind, JobRecord, JobRecords, Jobs } from './repositories/jobs.js';
