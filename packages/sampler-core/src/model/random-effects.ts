// The effects of each factor's levels: their covariates, and the priors of their standard deviations and correlations.
import { partialCorrelations } from '../math/correlation.js';
import { divided } from '../math/vectors.js';
import { ModelError, type Warning } from '../messages/errors.js';
import type { GivenPriors } from '../priors/assign.js';
import { standardisePrior, writePrior, type Prior } from '../priors/prior.js';
import { columnOf, isIndicator } from './covariates/encoding.js';
import type { Factor } from './factor.js';
import type { Frame } from './frame.js';
import { repeatedDot, repeatedMean, repeatedVariance } from './frequencies.js';
import { correlationName, describe, pairsOf, runStarts, scaleName, type Described } from './parameters.js';

export interface RandomCoefficient {
  name: string;
  /** The covariate, scaled to a mean square of 1; null for the intercept. */
  values: Float64Array | null;
  /** Of the standard deviation, in standard units. */
  prior: Prior;
}

/** A run of coefficients that are correlated with each other, under an LKJ prior or at given partial correlations. */
export interface CorrelatedRun {
  start: number;
  size: number;
  prior: { eta: number } | { partials: number[] };
}

export interface RandomFactor extends Factor {
  coefficients: RandomCoefficient[];
  runs: CorrelatedRun[];
}

export function hasSlopes({ coefficients }: RandomFactor): boolean {
  return coefficients.some(({ values }) => values !== null);
}

export interface DescribedFactor {
  factor: RandomFactor;
  scales: Described[];
  correlations: Described[];
}

/** A slope's covariate this many standard deviations from 0 makes the intercepts an extrapolation. */
const FAR_FROM_ZERO = 20;

function runPrior(
  factor: string,
  names: readonly string[],
  size: number,
  priors: GivenPriors,
): { prior: CorrelatedRun['prior']; each: Prior[] } {
  const each = names.map((name): Prior => {
    const prior = priors.get(name)?.prior;
    return !prior || prior.kind === 'flat' ? { kind: 'lkj', eta: 1 } : prior;
  });
  const invalid = (reason: string): ModelError =>
    new ModelError('invalid_prior', `The correlations of "${factor}" ${reason}.`, ['priors']);
  const constants = each.flatMap((prior) => (prior.kind === 'constant' ? prior.value : []));
  if (constants.length === each.length) {
    const partials = partialCorrelations(constants, size);
    if (!partials) throw invalid('are constants that do not make a positive definite matrix');
    return { prior: { partials }, each };
  }
  const [first] = each;
  if (first.kind !== 'lkj' || each.some((prior) => writePrior(prior) !== writePrior(first)))
    throw invalid('must all have the same lkj prior, or all be constant');
  return { prior: { eta: first.eta }, each };
}

/** `defaultPrior(s)` is the default for a standard deviation whose covariate has the spread s. */
export function describeFactor(
  frame: Frame,
  index: number,
  priors: GivenPriors,
  { unit, defaultPrior }: { unit: number; defaultPrior: (spread: number) => Prior },
  warnings: Warning[],
): DescribedFactor {
  const factor = frame.factors[index];
  const encoded = frame.encoding.factors[index].coefficients;
  const scales: Described[] = [];
  const coefficients = encoded.map((coefficient): RandomCoefficient => {
    const { name, parts } = coefficient;
    const column = parts.length ? columnOf(coefficient, frame.covariateValues, frame.rows) : null;
    const size = column ? Math.sqrt(repeatedDot(column, column, frame.frequencies) / frame.observations) : 1;
    const spread = column && !isIndicator(coefficient) ? Math.sqrt(repeatedVariance(column, frame.frequencies)) : 1;
    if (column && !(spread > 1e-12 * size && size > 1e-100 && size < 1e100)) {
      const message = `${name} does not vary in the rows used, or is too large or too small to compute with, so it can have no slope in "${factor.name}". Remove it, or change its units.`;
      throw new ModelError('collinear_covariate', message, ['formula']);
    }
    if (column && Math.abs(repeatedMean(column, frame.frequencies)) > FAR_FROM_ZERO * spread) {
      warnings.push({
        code: 'uncentred_slope',
        message: `The intercepts of "${factor.name}" are its effects where ${name} is 0, which is far outside the data, so their prior holds the slopes back. Subtract a typical value from ${name}.`,
      });
    }
    const prior = priors.get(scaleName(factor.name, name))?.prior ?? defaultPrior(spread);
    scales.push(describe(scaleName(factor.name, name), prior, unit / size));
    return { name, values: column && divided(column, size), prior: standardisePrior(prior, unit / size) };
  });

  const correlations: Described[] = [];
  const runs = runStarts(frame.correlatedRuns[index]).map(({ start, size }): CorrelatedRun => {
    const names = pairsOf(start, size).map(([first, second]) =>
      correlationName(factor.name, encoded[first].name, encoded[second].name),
    );
    const { prior, each } = runPrior(factor.name, names, size, priors);
    correlations.push(...names.map((name, pair) => describe(name, each[pair], 1)));
    return { start, size, prior };
  });
  return { factor: { ...factor, coefficients, runs }, scales, correlations };
}
