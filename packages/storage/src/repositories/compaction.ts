// Merges the small parts that observations leave, so that reading a model's rows costs the same however they came.
//
// A merge writes a new part, and one transaction then puts it in the place of the old ones. A crash before that leaves
// an orphan for the sweep, and changes nothing.
import { problemOf } from '@crosshatch/contract';
import type { Blobs } from '../blobs.js';
import type { Records } from '../records.js';
import { loadParts, type HeldPart, type LoadedTable, type Part } from './dataset-parts.js';
import type { Datasets } from './datasets.js';
import { MODELS } from './model-record.js';

/** Below this a part is always worth merging. Above it, only with rows that add half as much again. */
const SMALL_CELLS = 2 ** 12;
/** These bound a merge's memory and its transaction. */
const MAX_CELLS = 2 ** 20;
const MAX_PARTS = 256;

/** Returns the same columns in fewer segments. */
type JoinSegments = (columns: LoadedTable['columns']) => Promise<LoadedTable['columns']>;

type StorePart = (
  content: Pick<Part, 'parent' | 'rows'> & Pick<LoadedTable, 'columns'>,
  adopt: (part: Part) => Promise<Part>,
) => Promise<Part>;

interface Run {
  parts: Part[];
  cells: number;
  /** The part that follows it. */
  child: Part;
}

function areWorthJoining(older: Run, newer: Run): boolean {
  return (
    older.child === newer.parts[0] &&
    older.cells <= Math.max(SMALL_CELLS, 2 * newer.cells) &&
    older.cells + newer.cells <= MAX_CELLS &&
    older.parts.length + newer.parts.length <= MAX_PARTS
  );
}

/**
 * The runs of a chain to merge, newest first. Sizes end up halving along the chain, so a row is rewritten only a few
 * times. A part that a dataset, a version or a job also holds stays as it is, since merging would store its rows twice.
 */
function planMerges(chain: readonly HeldPart[]): Run[] {
  const runs: Run[] = [];
  for (const [index, part] of chain.entries()) {
    const child = chain[index + 1];
    if (!child || part.holders.length > 1) continue;
    let run: Run = { parts: [part], cells: part.rows * new Set(part.columns.map(({ name }) => name)).size, child };
    for (let older; (older = runs.at(-1)) && areWorthJoining(older, run); runs.pop())
      run = { parts: [...older.parts, ...run.parts], cells: older.cells + run.cells, child };
    runs.push(run);
  }
  return runs.filter(({ parts }) => parts.length > 1).reverse();
}

export class Compaction {
  constructor(
    private readonly records: Records,
    private readonly blobs: Blobs,
    private readonly datasets: Datasets,
    private readonly storePart: StorePart,
  ) {}

  /** Any number of processes may do this at once, and while rows are added or read. */
  async compact(modelName: string, join: JoinSegments, signal?: AbortSignal): Promise<void> {
    try {
      for (let isLong = true; isLong;) {
        const record = await this.records.get(MODELS, modelName);
        const runs = planMerges(record ? await this.datasets.parts(record.head.id) : []);
        // A run's first part may be the child of the run before it, and has been replaced by then.
        const replacements = new Map<Part | undefined, Part>();
        for (const { parts, child } of runs) {
          if (signal?.aborted) return;
          replacements.set(parts[0], await this.merge(parts, replacements.get(child) ?? child, join));
        }
        isLong = runs.some(({ parts }) => parts.length > MAX_PARTS / 2);
      }
    } catch (error) {
      // Another process has merged or deleted the parts.
      if (problemOf(error)?.code !== 'not_found') throw error;
    }
  }

  private async merge(parts: Part[], child: Part, join: JoinSegments): Promise<Part> {
    const { rows, columns } = await loadParts(
      parts,
      (names) => names,
      (part, name) => this.blobs.read(part.id, name),
    );
    return this.storePart({ parent: parts[0]?.parent ?? null, rows, columns: await join(columns) }, async (merged) => {
      await this.records.transact((transaction) => this.datasets.replaceParts(transaction, merged, child));
      return merged;
    });
  }
}
