// What the sampler and the summaries need to know of a family of responses.
import { ModelError, type Warning } from '../errors.js';
import type { Variable } from '../formula/terms.js';
import type { LikelihoodName } from '../kernels/kernels.js';
import { isUniform } from '../math/vectors.js';
import type { Pending } from '../model/rows.js';
import type { ModelOptions } from '../model/specification.js';
import type { Table } from '../table.js';
import type { Predictive } from './predictive.js';

export type FamilyField = 'weights' | 'trials' | 'success' | 'categories';

export interface Response {
  /** A measurement, a count of events, or the index of a category. */
  values: Float64Array;
  /** Each row's weight or number of trials; null where all are 1. */
  sizes: Float64Array | null;
  /** The linear predictor of a typical row, to start from. */
  typical: number;
  /** −1 or 1 where the row's likelihood rises for ever as its linear predictor falls or rises; else 0. */
  openSide(row: number): number;
  /** The family's own field of the model, with its default written out. */
  resolved: Pick<ModelOptions, FamilyField>;
  warnings: Warning[];
}

export interface Family {
  name: string;
  /** The kernel for each link. The first link is the default. */
  likelihoods: Readonly<Record<string, LikelihoodName>>;
  /** The field of a model that only this family takes. */
  field: FamilyField | null;
  /** The parameters that it has besides the linear predictor. */
  extra: 'sigma' | 'shape' | 'thresholds' | null;
  read(table: Table, variable: Variable, options: ModelOptions): Pending<Response>;
  predictive: Predictive;
  /** The residual variance on the scale of the linear predictor, given sigma or the shape if there is one. */
  latentVariance(summary: { link: string; meanResponse: number; meanInverseSize: number }, extra: number): number;
}

export const LOGISTIC_VARIANCE = Math.PI ** 2 / 3;

export function outOfRange(column: string, row: number, value: string | number, rule: string): ModelError {
  return new ModelError('response_out_of_range', `Row ${row + 1} has ${value} in "${column}", but ${rule}.`);
}

export function checkVaries(column: string, values: Float64Array, shown: string | number = values[0]): void {
  if (!isUniform(values)) return;
  throw new ModelError(
    'constant_response',
    `"${column}" is ${shown} in every row used, so there is no variation to explain. Check that it is the right column.`,
  );
}

/** NaN where a cell is missing. */
export function readCounts(table: Table, column: string, role: string): Float64Array {
  const counts = table.numbers(column);
  const row = counts.findIndex((count) => !Number.isNaN(count) && !(Number.isSafeInteger(count) && count >= 0));
  if (row >= 0) throw outOfRange(column, row, counts[row], `${role} must be a whole number, 0 or more`);
  return counts;
}
