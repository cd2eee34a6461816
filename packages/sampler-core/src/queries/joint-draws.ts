// A fit made ready for queries: joint draws of everything that a prediction needs, in the user's units.
import { hasResidualScale } from '../families/family.js';
import { familyNamed } from '../families/index.js';
import { parseFormula } from '../formula/formula.js';
import { normalQuantile } from '../math/normal-quantile.js';
import { triangle } from '../math/packed.js';
import { mean, variance } from '../math/vectors.js';
import { columnsOfCovariate, type Encoding } from '../model/covariates/encoding.js';
import type { ResolvedModel } from '../model/model.js';
import { correlationName, scaleName, thresholdName } from '../model/parameters.js';
import { atKept, chooseKept, type KeptDraws } from '../summary/kept-draws.js';
import type { LevelAttributes } from './attributes.js';
import { levelCount, type LabelIndex } from './label-index.js';
import { latentDraws, type LatentDraws } from './latent/draws.js';
import { sharedArray } from './shared-arrays.js';

/** What a fit has stored. */
export interface FitSource {
  model: ResolvedModel;
  encoding: Encoding;
  /** Without them, no level supplies a column. */
  attributes?: LevelAttributes;
  chains: number;
  keptDraws: KeptDraws;
  /** Each by chain and draw. */
  parameters: { name: string; draws: Float64Array }[];
  /** Spare draws in shared memory are taken over, which saves a copy of them. */
  factors: {
    labels: LabelIndex;
    coefficients: { unit: number; draws: Float32Array; isSpare?: boolean; mean: Float64Array }[];
  }[];
  /** The stored vectors, if `encoding` has a latent term. */
  latentVectors?: Float32Array;
}

export interface CoefficientDraws {
  /** By level and then draw, in `unit`s. */
  draws: Float32Array;
  unit: number;
  /** By level. */
  mean: Float64Array;
  variance: Float64Array;
}

export interface FactorDraws {
  labels: LabelIndex;
  coefficients: CoefficientDraws[];
  /** The Cholesky factor of the covariance of a new level's effects: a packed triangle of draws. */
  population: Float64Array[];
}

export interface JointDraws {
  model: ResolvedModel;
  encoding: Encoding;
  attributes: LevelAttributes;
  /** Those that the model reads, and of them those that make its response. */
  columns: { all: string[]; response: string[] };
  /** Such as `log(y)`; null where the response is a column as it stands. */
  transformedResponse: string | null;
  count: number;
  /** For each of `encoding.fixed`; null for the intercept that thresholds replace. */
  fixed: (Float64Array | null)[];
  thresholds: Float64Array[];
  /** For each of the family's own parameters. */
  parameters: Float64Array[];
  factors: FactorDraws[];
  latent: LatentDraws | null;
  /** `count` evenly spaced normal quantiles, with mean 0 and variance 1. */
  normalScores: Float64Array;
}

/** More would slow every query for a Monte Carlo error that is already under 2% of a standard deviation. */
const MAX_DRAWS = 4000;

function shared(length: number, valueAt: (index: number) => number): Float64Array {
  const values = sharedArray(Float64Array, length);
  for (let i = 0; i < length; i++) values[i] = valueAt(i);
  return values;
}

/** Copies the values at `places`, shifted to have the mean `centre`, and returns their variance. */
function copyAround(values: Float32Array, places: Int32Array, centre: number, target: Float32Array): number {
  let total = 0;
  let squares = 0;
  for (let i = 0; i < places.length; i++) {
    const deviation = values[places[i]] - centre;
    total += deviation;
    squares += deviation * deviation;
  }
  const excess = total / places.length;
  for (let i = 0; i < places.length; i++) target[i] = values[places[i]] - excess;
  return Math.max(0, squares - total * excess) / (places.length - 1);
}

/** The kept draws are shifted to have the mean of all draws, which removes the error that thinning adds to a mean. */
function coefficientDraws(
  { unit, draws: kept, isSpare, mean: means }: FitSource['factors'][number]['coefficients'][number],
  chosen: readonly number[],
): CoefficientDraws {
  const keptCount = kept.length / means.length;
  const isTakenOver = isSpare && chosen.length === keptCount && kept.buffer instanceof SharedArrayBuffer;
  const draws = isTakenOver ? kept : sharedArray(Float32Array, means.length * chosen.length);
  const places = Int32Array.from(chosen);
  const variances = shared(means.length, (level) => {
    const own = kept.subarray(level * keptCount, (level + 1) * keptCount);
    return unit * unit * copyAround(own, places, means[level] / unit, draws.subarray(level * places.length)) || 0;
  });
  return { draws, unit, mean: shared(means.length, (level) => means[level]), variance: variances };
}

function populationFactor(
  { name, coefficients }: Encoding['factors'][number],
  count: number,
  drawsOf: (name: string) => Float64Array | null,
): Float64Array[] {
  const scales = coefficients.map((coefficient) => drawsOf(scaleName(name, coefficient.name)) ?? []);
  const factor: Float64Array[] = [];
  coefficients.forEach((second, r) => {
    for (let c = 0; c <= r; c++) {
      const correlation = drawsOf(correlationName(name, coefficients[c].name, second.name));
      const entry = shared(count, (draw) => {
        let value = scales[r][draw] * scales[c][draw] * (c === r ? 1 : (correlation?.[draw] ?? 0));
        for (let k = 0; k < c; k++) value -= factor[triangle(r) + k][draw] * factor[triangle(c) + k][draw];
        return c === r ? Math.sqrt(Math.max(0, value)) : value / factor[triangle(c) + c][draw];
      });
      factor.push(entry);
    }
  });
  return factor;
}

export function transformedResponseOf({ formula, family }: ResolvedModel): JointDraws['transformedResponse'] {
  const { response } = parseFormula(formula);
  return response.recipe.kind !== 'column' && hasResidualScale(familyNamed(family)) ? response.text : null;
}

function describeColumns(
  model: ResolvedModel,
  encoding: Encoding,
): Pick<JointDraws, 'columns' | 'transformedResponse'> {
  const { response, trials } = parseFormula(model.formula);
  const all = [
    ...encoding.covariates.flatMap(columnsOfCovariate),
    ...encoding.factors.flatMap(({ columns }) => columns),
    ...[model.weights, model.trials, model.frequencies].flatMap((column) => column ?? []),
    ...(trials?.columns ?? []),
    ...response.columns,
  ];
  return {
    columns: { all: [...new Set(all)], response: response.columns },
    transformedResponse: transformedResponseOf(model),
  };
}

export function jointDraws({
  model,
  encoding,
  attributes = { keys: [], ranges: [] },
  chains,
  keptDraws,
  parameters,
  factors,
  latentVectors,
}: FitSource): JointDraws {
  const count = Math.min(MAX_DRAWS, chains * keptDraws.perChain);
  const chosen = chooseKept(count, chains, keptDraws);
  const byName = new Map(parameters.map(({ name, draws }) => [name, draws]));
  const drawsOf = (name: string, isRecentred = false): Float64Array | null => {
    const all = byName.get(name);
    if (!all) return null;
    const own = atKept(all, chosen, chains, keptDraws);
    const shift = isRecentred ? mean(all.map((value) => value - all[0])) - mean(own.map((value) => value - all[0])) : 0;
    return shared(count, (draw) => own[draw] + shift);
  };

  const scores = chosen.map((_, draw) => normalQuantile((draw + 0.5) / count));
  const spread = Math.sqrt(variance(scores)) || 1;
  return {
    model,
    encoding,
    attributes,
    ...describeColumns(model, encoding),
    count,
    fixed: encoding.fixed.map(({ name }) => drawsOf(`b_${name}`, true)),
    thresholds: (model.categories ?? []).slice(1).flatMap((_, index) => drawsOf(thresholdName(index), true) ?? []),
    parameters: familyNamed(model.family).parameters.flatMap(({ name }) => drawsOf(name) ?? []),
    factors: factors.map(({ labels, coefficients }, index) => ({
      labels,
      coefficients: coefficients.map((coefficient) => coefficientDraws(coefficient, chosen)),
      population: populationFactor(encoding.factors[index], count, drawsOf),
    })),
    latent: latentDraws(
      encoding.latent,
      latentVectors,
      factors.map(({ labels }) => levelCount(labels)),
      chosen,
    ),
    normalScores: shared(count, (draw) => scores[draw] / spread),
  };
}
