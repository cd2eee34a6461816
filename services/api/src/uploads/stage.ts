// Reads a spooled file into a dataset that is not yet stored, so that a refusal leaves nothing behind.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { invalid, type Dataset, type FileOptions } from '@crosshatch/contract';
import { newId, segmentName, segmentsOf, type NewDataset, type Transaction } from '@crosshatch/storage';
import type { ReadOptions } from '@crosshatch/tables';
import type { Context } from '../context.js';

export interface Staged extends NewDataset {
  /** Holds the segments, each under its name as a blob. */
  directory: string;
}

export function readOptions({ delimiter, decimal, missing, format, encoding, skip }: FileOptions): ReadOptions {
  return {
    format,
    encoding,
    skip,
    delimiter: delimiter === 'tab' ? '\t' : delimiter,
    decimal: decimal && (decimal === 'point' ? '.' : ','),
    missing: missing === undefined ? undefined : [missing].flat(),
  };
}

export async function stageFile(
  { pool, settings }: Context,
  directory: string,
  path: string,
  options: ReadOptions,
): Promise<Staged> {
  const { rows, columns, warnings } = await pool.run('readFile', { path, directory, options, limits: settings.upload });
  const id = newId('ds');
  return {
    directory,
    dataset: {
      id,
      createdAt: new Date().toISOString(),
      extends: null,
      rows,
      columns: columns.map(({ name, type, distinct, missing }) => ({ name, type, distinct, missing })),
      warnings,
    },
    part: {
      id,
      parent: null,
      rows,
      columns: columns.map(({ name, index, segments, decimal }) => ({ name, index, segments, decimal })),
    },
  };
}

function checkSameColumns(parent: Dataset, added: Dataset): void {
  const lacking = (from: Dataset, other: Dataset): string[] =>
    from.columns
      .filter(({ name }) => !other.columns.some((column) => column.name === name))
      .map(({ name }) => `"${name}"`);
  const [missing, extra] = [lacking(parent, added), lacking(added, parent)];
  const faults = [
    ...(missing.length ? [`lack ${missing.join(', ')}`] : []),
    ...(extra.length ? [`also have ${extra.join(', ')}`] : []),
  ];
  if (faults.length)
    throw invalid(
      'columns_differ',
      `The new rows must have the columns of ${parent.id}, but they ${faults.join(' and ')}.`,
    );
}

/** Makes a staged dataset the continuation of `parent`, and describes the two together. */
export async function extend({ storage, pool }: Context, staged: Staged, parent: Dataset): Promise<Staged> {
  const { directory, dataset, part } = staged;
  checkSameColumns(parent, dataset);
  const earlierParts = await storage.datasets.parts(parent.id);
  const columns: Dataset['columns'] = [];
  for (const before of parent.columns) {
    const names = segmentsOf(part, before.name).map(({ name }) => name);
    for (const earlier of earlierParts) {
      for (const { name } of segmentsOf(earlier, before.name)) {
        names.push(`${earlier.id}-${name}`);
        await writeFile(join(directory, `${earlier.id}-${name}`), await storage.blobs.read(earlier.id, name));
      }
    }
    const halves = [before, ...dataset.columns.filter(({ name }) => name === before.name)];
    const filled = halves.filter(({ distinct }) => distinct !== 0);
    columns.push({
      name: before.name,
      type: filled.length > 0 && filled.every(({ type }) => type === 'number') ? 'number' : 'text',
      distinct: await pool.run('countDistinct', { directory, names }),
      missing: halves.reduce((total, { missing }) => total + missing, 0),
    });
  }
  return {
    directory,
    dataset: { ...dataset, extends: parent.id, rows: parent.rows + dataset.rows, columns },
    part: { ...part, parent: parent.id },
  };
}

/** Stores the segments and then runs the transaction, which keeps them by adding the dataset. */
export async function commitStaged<Result>(
  { storage }: Context,
  { part, directory }: Staged,
  work: (transaction: Transaction) => Promise<Result>,
): Promise<Result> {
  try {
    for (let segment = 0; part.columns.some(({ segments }) => segment < segments); segment++) {
      const names = part.columns
        .filter(({ segments }) => segment < segments)
        .map(({ index }) => segmentName(index, segment));
      await Promise.all(
        names.map(async (name) => storage.blobs.write(part.id, name, await readFile(join(directory, name)))),
      );
    }
    return await storage.records.transact(work);
  } finally {
    // If storage is away, the segments are orphans for the worker to sweep up.
    await storage.discardUnlessAdopted(part.id).catch(() => undefined);
  }
}
