// Reads a spooled file into a dataset that is not yet stored, so that a refusal leaves nothing behind.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { invalid, type Dataset } from '@crosshatch/contract';
import {
  appended,
  describeColumn,
  loadParts,
  newId,
  segmentsOf,
  type ColumnChoice,
  type LoadedTable,
  type NewDataset,
  type Transaction,
} from '@crosshatch/storage';
import { segmentName } from '@crosshatch/storage/encodings';
import type { ReadOptions, TableProfile } from '@crosshatch/tables';
import { inTurns } from '@crosshatch/threads/turns';
import type { Context } from '../context.js';
import { readSpooled } from './read.js';

/** The more are written at once, the fewer times they wait for the disk. */
const SEGMENTS_AT_ONCE = 8;

export interface Staged extends NewDataset {
  /** Holds the segments, each under its name as a blob. */
  directory: string;
}

export function stagedFrom(directory: string, { rows, columns, warnings }: TableProfile): Staged {
  const id = newId('ds');
  return {
    directory,
    dataset: {
      id,
      createdAt: new Date().toISOString(),
      extends: null,
      rows,
      columns: columns.map(describeColumn),
      warnings,
    },
    part: {
      id,
      parent: null,
      rows,
      columns: columns.map(({ name, index, segments, decimal, joinsSpellings, fault }) => ({
        name,
        index,
        segments,
        decimal,
        joinsSpellings,
        fault,
      })),
    },
  };
}

export async function stageFile(
  context: Context,
  directory: string,
  path: string,
  options: ReadOptions,
): Promise<Staged> {
  return stagedFrom(directory, await readSpooled(context, directory, path, options));
}

/** Refuses a column that cannot be read, since whoever chooses it will need it. */
export async function loadStaged({ part, directory }: Staged, choose: ColumnChoice): Promise<LoadedTable> {
  const table = await loadParts([part], choose, (_part, name) => readFile(join(directory, name)));
  const fault = table.columns.flatMap(({ segments }) => segments).find((segment) => segment.fault)?.fault;
  if (fault) throw invalid(fault.code, fault.message);
  return table;
}

/** Makes a staged dataset the continuation of `parent`, and describes the two together. */
export async function extend({ storage, pool }: Context, staged: Staged, parent: Dataset): Promise<Staged> {
  const { directory, dataset, part } = staged;
  const whole = { ...appended(parent, dataset), warnings: [...dataset.warnings] };
  for (const column of whole.columns) {
    const files = await storage.datasets.reading(parent.id, async (earlierParts) => {
      const copies = [];
      for (const earlier of earlierParts) {
        for (const segment of segmentsOf(earlier, column.name)) {
          const name = `${earlier.id}-${segment.name}`;
          await writeFile(join(directory, name), await storage.blobs.read(earlier.id, segment.name));
          copies.push({ ...segment, name });
        }
      }
      return copies;
    });
    files.push(...segmentsOf(part, column.name));
    const { distinct, warnings } = await pool.run('countDistinct', { directory, column: column.name, files });
    column.distinct = distinct;
    whole.warnings.push(...warnings.filter(({ code }) => !dataset.warnings.some((own) => own.code === code)));
  }
  return { directory, dataset: whole, part: { ...part, parent: parent.id } };
}

/** Stores the segments and then runs the transaction, which keeps them by adding the dataset. */
export async function commitStaged<Result>(
  { storage }: Context,
  { part, directory }: Staged,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  try {
    const names = part.columns.flatMap(({ index, segments }) =>
      Array.from({ length: segments }, (_, segment) => segmentName(index, segment)),
    );
    await inTurns(names, Math.max(SEGMENTS_AT_ONCE, part.columns.length), (name) =>
      storage.blobs.writeFile(part.id, name, join(directory, name)),
    );
    return await storage.records.transact(work);
  } finally {
    // If storage is away, the segments are orphans for the worker to sweep up.
    await storage.discardUnlessAdopted(part.id).catch(() => undefined);
  }
}
