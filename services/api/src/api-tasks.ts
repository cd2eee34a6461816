// The API's heavy steps, as a thread runs them.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Model, Sampler, Window } from '@crosshatch/contract';
import {
  checkAddedRows,
  checkFit,
  checkMixing,
  noveltiesIn,
  rehearsalCells,
  takeParts,
  type Limits,
  type Seen,
} from '@crosshatch/sampler-core/check';
import type { LoadedTable, segmentsOf } from '@crosshatch/storage';
import { segmentName } from '@crosshatch/storage/encodings';
import {
  countDistinct,
  readColumn,
  readOrCut,
  readPiece,
  readTable,
  readTimes,
  SegmentedTable,
  unitsIn,
  type Cut,
  type Piece,
  type ReadLimits,
  type ReadOptions,
  type StoredColumn,
  type TableProfile,
} from '@crosshatch/tables';
import { isWorthSharing } from '@crosshatch/tables/side-by-side';
import { serveTasks, teamFor } from '@crosshatch/threads';
import type { questionTasks } from './question-tasks.js';

interface Check {
  table: LoadedTable;
  model: Model;
  limits: Limits;
}

/** A stored segment, under its name in a directory. */
type SegmentFile = ReturnType<typeof segmentsOf>[number];

function* segmentsIn(directory: string, files: readonly SegmentFile[]): Generator<StoredColumn['segments'][number]> {
  for (const { name, ...reading } of files) yield { bytes: readFileSync(join(directory, name)), ...reading };
}

interface Reading {
  path: string;
  /** Gets each segment, under its name as a blob. */
  directory: string;
  options: ReadOptions;
  limits: ReadLimits;
}

function sinksInto(directory: string): Parameters<typeof readTable>[3] {
  return () => {
    const written: number[] = [];
    return (column, segment) => {
      const index = written[column] ?? 0;
      const path = join(directory, segmentName(column, index));
      if (typeof segment === 'string') renameSync(segment, path);
      else writeFileSync(path, segment);
      written[column] = index + 1;
      return () => readFileSync(path);
    };
  };
}

const team = teamFor('takeParts');

const tasks = {
  takeParts,

  readFile: ({ path, directory, options, limits }: Reading): Promise<TableProfile | Cut> =>
    readOrCut(path, options, limits, sinksInto(directory)),

  readPiece,

  readColumn,

  joinPieces: ({
    path,
    directory,
    options,
    limits,
    pieces,
  }: Reading & { pieces: (Piece | null)[] }): Promise<TableProfile> =>
    readTable(path, options, limits, sinksInto(directory), pieces),

  writeRehearsalFile(path: string): void {
    const cells = rehearsalCells();
    const columns = Object.values(cells);
    const lines = (columns[0] ?? []).map((_, row) => columns.map((column) => column[row]).join());
    writeFileSync(path, `${[Object.keys(cells).join(), ...lines].join('\n')}\n`);
  },

  countDistinct: ({
    directory,
    column,
    files,
  }: {
    directory: string;
    column: string;
    files: SegmentFile[];
  }): ReturnType<typeof countDistinct> => countDistinct(column, segmentsIn(directory, files)),

  /** Throws whatever a worker would before its first sweep. Returns the order of the window's dates, where that matters. */
  checkModel({
    table: loaded,
    model,
    sampler,
    limits,
    window,
  }: Check & { sampler: Sampler; window: Window | null }): Window['dateOrder'] {
    const table = new SegmentedTable(loaded, team !== null && isWorthSharing(loaded));
    checkFit(table, model, sampler, limits, team);
    return window ? readTimes(table, window.column, window.dateOrder, true).dateOrder : undefined;
  },

  checkMixing: ({ table, model, limits }: Check): void => checkMixing(new SegmentedTable(table), model, limits),

  /** Throws if the rows are wrong in themselves. Returns what in them is new to the model. */
  checkAddedRows({
    table: loaded,
    model,
    numericColumns,
    window,
    seen,
  }: Omit<Check, 'limits'> & { numericColumns: string[]; window: Window | null; seen: Seen | null }): {
    novelties: string[];
    units: [column: string, unit: string][];
  } {
    const table = new SegmentedTable(loaded);
    checkAddedRows(table, model, numericColumns);
    if (window) readTimes(table, window.column, window.dateOrder, false);
    const units = loaded.columns
      .filter(({ name }) => numericColumns.includes(name))
      .flatMap(({ name, segments }) => unitsIn(segments).map((unit): [string, string] => [name, unit]));
    return { novelties: noveltiesIn(table, model, numericColumns, seen), units };
  },

  unitsIn: ({ columns }: LoadedTable): string[] => unitsIn(columns.flatMap(({ segments }) => segments)),
};

export type ApiTasks = typeof tasks & typeof questionTasks;

export default serveTasks(tasks, async () => (await import('./question-tasks.js')).questionTasks);
