// Opens one of the two storage modes, and puts the repositories on top of it.
import type { Backend, JobQueue, Schedules } from './backend.js';
import { Blobs, GROUP_OWNERS } from './blobs.js';
import { Records } from './records.js';
import { Datasets } from './repositories/datasets.js';
import { StoredFit, type FitLayout } from './repositories/fit-blobs.js';
import { Jobs } from './repositories/jobs.js';
import { Deliveries } from './repositories/deliveries.js';
import { Models } from './repositories/models.js';
import { Statistics } from './repositories/statistics.js';
import { Versions } from './repositories/versions.js';

export type StorageLocation = { redisUrl: string } | { dataDirectory: string };

export class Storage {
  readonly records: Records;
  readonly blobs: Blobs;
  readonly queue: JobQueue;
  readonly datasets: Datasets;
  readonly schedules: Schedules;
  readonly jobs: Jobs;
  readonly deliveries: Deliveries;
  readonly statistics: Statistics;
  readonly versions: Versions;
  readonly models: Models;

  constructor(
    private readonly backend: Backend,
    onError: (error: unknown) => void,
  ) {
    this.records = new Records(backend.records, onError);
    this.blobs = new Blobs(backend.chunks);
    this.queue = backend.queue;
    this.datasets = new Datasets(this.records, this.blobs);
    this.jobs = new Jobs(this.records, this.blobs, this.datasets, this.queue);
    this.schedules = backend.schedules;
    this.deliveries = new Deliveries(this.records);
    this.statistics = new Statistics(this.records);
    this.versions = new Versions(this.jobs, this.datasets, this.deliveries);
    this.models = new Models(this.records, this.datasets, this.jobs, this.versions, this.schedules);
    this.jobs.observers.push(this.deliveries, this.statistics, this.versions);
  }

  storedFit(group: string, layout: FitLayout): StoredFit {
    return new StoredFit(this.blobs, group, layout);
  }

  /** Removes a group of blobs unless a record has adopted it. Safe even when the outcome of a commit is unknown. */
  async discardUnlessAdopted(group: string): Promise<void> {
    if (!(await this.records.get(GROUP_OWNERS, group))) await this.blobs.remove(group);
  }

  ping(): Promise<void> {
    return this.backend.ping();
  }

  close(): Promise<void> {
    return this.backend.close();
  }
}

/** `onError` hears of faults in the background, from which storage recovers by itself. */
export async function openStorage(location: StorageLocation, onError: (error: unknown) => void): Promise<Storage> {
  // Each mode loads only its own libraries.
  const backend =
    'redisUrl' in location
      ? await (await import('./redis/backend.js')).openRedis(location.redisUrl, onError)
      : await (await import('./embedded/backend.js')).openEmbedded(location.dataDirectory, onError);
  return new Storage(backend, onError);
}
