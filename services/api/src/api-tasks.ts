// The API's heavy steps, as a thread runs them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Model, Sampler, Window } from '@crosshatch/contract';
import {
  checkAddedRows,
  checkFit,
  checkMixing,
  noveltiesIn,
  type Limits,
  type Seen,
} from '@crosshatch/sampler-core/check';
import { segmentName, type LoadedTable, type segmentsOf } from '@crosshatch/storage';
import {
  countDistinct,
  readTable,
  readTimes,
  SegmentedTable,
  unitsIn,
  type ReadLimits,
  type ReadOptions,
  type StoredColumn,
  type TableProfile,
} from '@crosshatch/tables';
import { serveTasks } from '@crosshatch/threads';
import { dashboardTasks } from './dashboard/tasks.js';
import { parseWithoutTable } from './json.js';
import { queryTasks } from './queries/tasks.js';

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

const tasks = {
  /** Leaves each segment in `directory`, under its name as a blob. */
  readFile({
    path,
    directory,
    options,
    limits,
  }: {
    path: string;
    directory: string;
    options: ReadOptions;
    limits: ReadLimits;
  }): Promise<TableProfile> {
    return readTable(path, options, limits, () => {
      const written: number[] = [];
      return (column, segment) => {
        const index = written[column] ?? 0;
        writeFileSync(join(directory, segmentName(column, index)), segment);
        written[column] = index + 1;
      };
    });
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

  parseBody: ({ body, maxJsonDepth }: { body: Uint8Array; maxJsonDepth: number }): unknown =>
    parseWithoutTable(body, maxJsonDepth),

  /** Throws whatever a worker would before its first sweep. Returns the order of the window's dates, where that matters. */
  checkModel({
    table: loaded,
    model,
    sampler,
    limits,
    window,
  }: Check & { sampler: Sampler; window: Window | null }): Window['dateOrder'] {
    const table = new SegmentedTable(loaded);
    checkFit(table, model, sampler, limits);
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

  ...queryTasks,
  ...dashboardTasks,
};

export type ApiTasks = typeof tasks;

export default serveTasks(tasks);
