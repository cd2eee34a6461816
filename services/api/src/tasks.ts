// The API's heavy steps, as a thread runs them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Model } from '@crosshatch/contract';
import {
  buildMixingModel,
  buildModel,
  checkFeasible,
  type Limits,
  type Settings,
} from '@crosshatch/sampler-core/internal';
import { segmentName, type LoadedTable } from '@crosshatch/storage';
import {
  countDistinct,
  readTable,
  SegmentedTable,
  type ReadLimits,
  type ReadOptions,
  type TableProfile,
} from '@crosshatch/tables';
import { serveTasks } from '@crosshatch/threads';

interface Check {
  table: LoadedTable;
  model: Model;
  limits: Limits;
}

function* filesIn(directory: string, names: readonly string[]): Generator<Uint8Array> {
  for (const name of names) yield readFileSync(join(directory, name));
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

  countDistinct: ({ directory, names }: { directory: string; names: string[] }): number | null =>
    countDistinct(filesIn(directory, names)),

  /** These throw whatever a worker would before it starts its work. */
  checkFit: ({ table, model, settings, limits }: Check & { settings: Settings }): void =>
    checkFeasible(buildModel(new SegmentedTable(table), model), settings, limits),
  checkMixing: ({ table, model, limits }: Check): void =>
    void buildMixingModel(new SegmentedTable(table), model, limits),

  /** The indices of `values` in ascending order, with undefined ones last and ties as they stand. */
  order({ values, isDescending }: { values: Float64Array; isDescending: boolean }): Int32Array {
    const keys = values.map((value) => (Number.isNaN(value) ? Infinity : isDescending ? -value : value));
    return Int32Array.from(keys.keys()).sort(
      (left, right) => (keys[left] as number) - (keys[right] as number) || left - right,
    );
  },
};

export type ApiTasks = typeof tasks;

export default serveTasks(tasks);
