// Opens one of the two storage modes, and puts the repositories on top of it.
import { ProblemError } from '@crosshatch/contract';
import { GROUP_OWNERS, type Backend, type JobQueue } from './backend.js';
import { Blobs } from './blobs.js';
import { newId } from './ids.js';
import { Records } from './records.js';
import type { RedisSettings } from './redis/settings.js';
import { Backlog } from './repositories/backlog.js';
import { Checkpoints } from './repositories/checkpoints.js';
import { Compaction } from './repositories/compaction.js';
import type { LoadedTable, Part } from './repositories/dataset-parts.js';
import { Datasets } from './repositories/datasets.js';
import { StoredFit, type FitLayout } from './repositories/fit-blobs.js';
import { Jobs } from './repositories/jobs.js';
import { Deliveries } from './repositories/deliveries.js';
import { Models } from './repositories/models.js';
import { segmentName } from './repositories/segment-name.js';
import { Statistics } from './repositories/statistics.js';
import { Versions } from './repositories/versions.js';

export type StorageLocation = RedisSettings | { dataDirectory: string };

/** Longer than a worker takes to be restarted. */
const UNATTENDED_MILLISECONDS = 10_000;

export class Storage {
  readonly records: Records;
  readonly blobs: Blobs;
  readonly queue: JobQueue;
  readonly datasets: Datasets;
  readonly backlog: Backlog;
  readonly jobs: Jobs;
  readonly checkpoints: Checkpoints;
  readonly deliveries: Deliveries;
  readonly statistics: Statistics;
  readonly versions: Versions;
  readonly models: Models;
  readonly compaction: Compaction;
  /** The groups of blobs that this process is at work on, which are no orphans however long it takes. */
  readonly groupsBeingStored = new Set<string>();

  constructor(
    private readonly backend: Backend,
    onError: (error: unknown) => void,
  ) {
    this.records = new Records(backend.records, onError);
    this.blobs = new Blobs(backend.chunks);
    this.queue = backend.queue;
    this.datasets = new Datasets(this.records, this.blobs);
    this.jobs = new Jobs(this.records, this.blobs, this.datasets, this.queue);
    this.backlog = new Backlog(this.records, this.queue);
    this.checkpoints = new Checkpoints(this.records, this.blobs, this.jobs, this.withNewGroup.bind(this));
    this.deliveries = new Deliveries(this.records);
    this.statistics = new Statistics(this.records);
    this.versions = new Versions(this.jobs, this.datasets, this.deliveries);
    this.models = new Models(this.records, this.datasets, this.jobs, this.versions);
    this.compaction = new Compaction(this.records, this.blobs, this.datasets, this.storePart.bind(this));
    this.jobs.observers.push(this.checkpoints, this.deliveries, this.statistics, this.versions);
  }

  storedFit(group: string, layout: FitLayout): StoredFit {
    return new StoredFit(this.blobs, group, layout);
  }

  /** Removes a group of blobs unless a record has adopted it. Safe even when the outcome of a commit is unknown. */
  async discardUnlessAdopted(group: string): Promise<void> {
    if (!(await this.records.get(GROUP_OWNERS, group))) await this.blobs.remove(group);
  }

  /** Writes columns as the blobs of a new part, which is kept if `adopt` adds it. */
  storePart<Result>(
    { parent, rows, columns }: Pick<Part, 'parent' | 'rows'> & Pick<LoadedTable, 'columns'>,
    adopt: (part: Part) => Promise<Result>,
  ): Promise<Result> {
    const id = newId('ds');
    const segments = columns.flatMap(({ name, segments: own }) =>
      own.map(({ bytes, ...reading }) => ({ name, bytes, reading })),
    );
    return this.withNewGroup(id, async () => {
      for (const [index, { bytes }] of segments.entries()) await this.blobs.write(id, segmentName(index, 0), bytes);
      const stored = segments.map(({ name, reading }, index) => ({ name, index, segments: 1, ...reading }));
      return adopt({ id, parent, rows, columns: stored });
    });
  }

  get warnings(): readonly string[] {
    return this.backend.warnings ?? [];
  }

  /** Rejects with a 503 that says why, unless work can be accepted and done. */
  async checkReady(): Promise<void> {
    await this.backend.ping().catch((error: unknown) => {
      throw error instanceof ProblemError ? new ProblemError(503, error.problem.code, error.message) : error;
    });
    if (await this.backlog.isUnattended(UNATTENDED_MILLISECONDS))
      throw new ProblemError(503, 'no_worker', 'Jobs are waiting, and no worker is alive. Start "crosshatch worker".');
  }

  close(): Promise<void> {
    return this.backend.close();
  }

  private async withNewGroup<Result>(group: string, work: () => Promise<Result>): Promise<Result> {
    this.groupsBeingStored.add(group);
    try {
      return await work();
    } finally {
      this.groupsBeingStored.delete(group);
      await this.discardUnlessAdopted(group);
    }
  }
}

/** `onError` hears of faults in the background, from which storage recovers by itself. */
export async function openStorage(location: StorageLocation, onError: (error: unknown) => void): Promise<Storage> {
  // Each mode loads only its own libraries.
  const backend =
    'redisUrl' in location
      ? await (await import('./redis/backend.js')).openRedis(location, onError)
      : await (await import('./embedded/backend.js')).openEmbedded(location.dataDirectory, onError);
  return new Storage(backend, onError);
}
