// What declares a family of responses. The model, the samplers, the queries and the contract all derive from this.
import type { Column } from '../columns/column.js';
import type { Pending } from '../columns/exclusions.js';
import type { RowKernelName } from '../kernels/row-kernels.js';
import { countUnnatural, isUniform } from '../math/vectors.js';
import { ModelError, type Warning } from '../messages/errors.js';
import type { Prior, Support } from '../priors/prior.js';
import type { Predictive } from './predictive.js';

/** The fields of a model that only some families take. */
export interface FamilyOptions {
  /** Gaussian: a column of precision weights. Binomial: the trials of a response that is a proportion. */
  weights?: string;
  /** Binomial: a column of trial counts. */
  trials?: string;
  /** Bernoulli: the label that counts as a success. */
  success?: string;
  /** Cumulative: the categories from the lowest to the highest. */
  categories?: (string | number)[];
}

/** A kernel of the engine for links; ordered categories under the logit, which it reads as `logistic` rows; or the Gaussian. */
export type LikelihoodName = RowKernelName | 'ordinalLogit' | 'gaussian';

export type FamilyField = keyof FamilyOptions;

/** A parameter besides the linear predictor. Its name is also its class of priors. */
export interface FamilyParameter {
  name: string;
  support: Support;
  /** Null for the residual's standard deviation, whose unit and default prior follow the response's spread. */
  defaultPrior: Prior | null;
  /** Why a flat prior leaves the posterior improper, if it does. */
  improperIfFlat?: string;
  /** Its prior is cut off at these. Beyond `most` no data could tell it from its limit, and rounding would. */
  least?: number;
  most?: number;
}

export interface Response {
  /** A measurement, a count of events, or the index of a category. */
  values: Float64Array;
  /** Each row's weight or number of trials; null where all are 1. */
  sizes: Float64Array | null;
  /** The linear predictor of a typical row, to start from. `average` takes a mean over the rows. */
  typical: (average: (values: Float64Array) => number) => number;
  /** −1 or 1 where the row's likelihood rises for ever as its linear predictor falls or rises; else 0. */
  openSide(row: number): number;
  /** The family's own field of the model, with its default written out. */
  resolved: FamilyOptions;
  warnings: Warning[];
}

export interface ResponseSummary {
  link: string;
  meanResponse: number;
  meanInverseSize: number;
}

/** The ways in which a fit is checked against its data. */
export type Misfit = 'outliers' | 'overdispersion' | 'excess_zeros';

export interface Family<Name extends string = string> {
  name: Name;
  /** What kind of response it is for, in a few plain words. */
  suits: string;
  /** The kernel for each link. The first link is the default. */
  likelihoods: Readonly<Record<string, LikelihoodName>>;
  field: FamilyField | null;
  parameters: readonly FamilyParameter[];
  /** Whether thresholds between categories stand in for the intercept. */
  hasThresholds?: boolean;
  /** Whether its noise has no size of its own, so that an effect for each row could not be told from it. */
  hasLatentNoise?: boolean;
  /** Whether its responses are measurements, which it could fit exactly if they never varied. */
  isContinuous?: boolean;
  /** Whether the sampler is given the logarithm of the response. */
  fitsLogarithm?: boolean;
  /** What its kernel takes in place of a value of the response. */
  kernelResponse?: (value: number) => number;
  /** `numbersIn` reads a column that one of `options` names. */
  read(response: Column, options: FamilyOptions, numbersIn: (column: string) => Float64Array): Pending<Response>;
  predictive: Predictive;
  /** What to fit instead when a check fails, as a sentence, where there is better advice than the general one. */
  remedies?: Partial<Record<Misfit, string>>;
  /** The residual variance on the scale of the linear predictor, given one draw of `parameters`. */
  latentVariance(summary: ResponseSummary, parameters: readonly number[]): number;
}

/** Whether the linear predictor is in the response's own units, and not on the scale of a link. */
export function hasResidualScale({ parameters }: Family): boolean {
  return parameters.some(({ defaultPrior }) => defaultPrior === null);
}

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

/** Returns `counts`, which are NaN where a cell is missing. */
export function checkCounts(column: string, counts: Float64Array, role: string): Float64Array {
  if (countUnnatural(counts) === 0) return counts;
  const row = counts.findIndex((count) => !Number.isNaN(count) && !(Number.isSafeInteger(count) && count >= 0));
  throw outOfRange(column, row, counts[row], `${role} must be a whole number, 0 or more`);
}
