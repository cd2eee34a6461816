// Reference cases: datasets with posteriors from other software. docs/testing.md gives their format.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { FitResult, Model } from '@crosshatch/contract';

interface Quantiles {
  name: string;
  q5: number;
  median: number;
  q95: number;
}

export interface ReferenceCase {
  name: string;
  csvPath: string;
  model: Model;
  parameters: Quantiles[];
}

/** The folders, besides the top one, that hold cases. */
const SUBFOLDERS = ['families', 'sparse'];

export function readAllCases(directory: string): ReferenceCase[] {
  return [directory, ...SUBFOLDERS.map((name) => join(directory, name))].filter(existsSync).flatMap(readCases);
}

export function readCases(directory: string): ReferenceCase[] {
  return readdirSync(directory)
    .filter((file) => file.endsWith('.json'))
    .map((file) => {
      const { data, model, parameters } = JSON.parse(readFileSync(join(directory, file), 'utf8')) as ReferenceCase & {
        data: string;
      };
      return { name: basename(file, '.json'), csvPath: join(directory, data), model, parameters };
    });
}

/** For each parameter, its worst error as a fraction of the tolerance, so that it agrees at 1 or less. */
export function disagreements({ parameters }: ReferenceCase, result: FitResult): { name: string; error: number }[] {
  return parameters.map(({ name, q5, median, q95 }) => {
    const ours = result.parameters.find((parameter) => parameter.name === name);
    if (!ours) return { name, error: Infinity };
    const errors = [
      (ours.median - median) / (0.04 * (q95 - q5)),
      (ours.q5 - q5) / (0.2 * (median - q5)),
      (ours.q95 - q95) / (0.2 * (q95 - median)),
    ];
    return { name, error: Math.max(...errors.map(Math.abs)) };
  });
}
