// The effects of each factor's levels: their covariates, and the priors of their standard deviations and correlations.
import { partialCorrelations } from '../math/correlation.js';
import { weighted } from '../math/vectors.js';
import { ModelError, type Warning } from '../messages/errors.js';
import type { GivenPriors } from '../priors/assign.js';
import { standardisePrior, writePrior, type Prior } from '../priors/prior.js';
import {
  centreColumns,
  centredName,
  planCentring,
  scaledColumn,
  type Centring,
  type Shear,
  type SlopeColumn,
} from './centring.js';
import { columnOf, isIndicator, type Coefficient } from './covariates/encoding.js';
import type { Factor } from './factor.js';
import type { Frame } from './frame.js';
import { repeatedMean, repeatedVariance, type Frequencies } from './frequencies.js';
import { correlationName, describe, pairsOf, runStarts, scaleName, type Described } from './parameters.js';

export interface RandomCoefficient {
  /** Says how the covariate is centred, so that factors share a name only where they share the values. */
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

/** The mean of z zᵀ over the rows, packed. */
export function meanProductsOf({ coefficients }: RandomFactor, frequencies: Frequencies): number[] {
  return coefficients.flatMap(({ values: left }, r) =>
    coefficients.slice(0, r + 1).map(({ values: right }) => {
      const product = weighted(left, right);
      return product ? repeatedMean(product, frequencies) : 1;
    }),
  );
}

export interface TermOutline {
  name: string;
  levels: number;
  /** `unit` is the size of one standard unit of a level's effect. */
  coefficients: { name: string; unit: number }[];
  /** From the effects that a sampler holds to those that are reported. */
  shears: Shear[];
}

export interface DescribedFactor {
  factor: RandomFactor;
  term: TermOutline;
  scales: Described[];
  correlations: Described[];
}

/** A slope's covariate this many standard deviations from 0 makes the intercepts an extrapolation. */
const FAR_FROM_ZERO = 20;
/** At this many, single precision adds half a percent of a level's slope to the draws of its predictions. */
const TOO_FAR_TO_STORE = 1e5;

function runPrior(
  factor: string,
  names: readonly string[],
  size: number,
  priors: GivenPriors,
  isCentred: boolean,
): { prior: CorrelatedRun['prior']; each: Prior[] } {
  const each = names.map((name): Prior => {
    const prior = priors.get(name)?.prior;
    return !prior || prior.kind === 'flat' ? { kind: 'lkj', eta: 1, isCentred } : { ...prior, isCentred };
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

function readColumn(frame: Frame, factor: string, coefficient: Coefficient): SlopeColumn {
  if (!coefficient.parts.length) return { values: null, size: 1 };
  const raw = columnOf(coefficient, frame.covariateValues, frame.rows);
  const column = scaledColumn(raw, frame);
  const spread = isIndicator(coefficient) ? 1 : Math.sqrt(repeatedVariance(raw, frame.frequencies));
  if (spread > 1e-12 * column.size && column.size > 1e-100 && column.size < 1e100) return column;
  const message = `${coefficient.name} does not vary in the rows used, or is too large or too small to compute with, so it can have no slope in "${factor}". Remove it, or change its units.`;
  throw new ModelError('collinear_covariate', message, ['formula']);
}

/** A run is centred unless the user gave a plain prior to one of the parameters that centring would change. */
function allowedCentring(centring: Centring, changed: readonly string[], priors: GivenPriors): Centring {
  const given = changed.flatMap((name) => priors.get(name) ?? []);
  const [plain, centred] = [false, true].map((wanted) => given.find(({ prior }) => !prior.isCentred !== wanted));
  if (centring.length && plain && centred) {
    const message = `The prior for ${centred.key} is centred and that for ${plain.key} is not, but they describe one covariance. Write both as centred(…), or neither.`;
    throw new ModelError('invalid_prior', message, ['priors', plain.key]);
  }
  return plain ? [] : centring;
}

function distanceWarning(
  factor: string,
  name: string,
  { distance, gain }: { distance: number; gain: number },
): Warning[] {
  const far = `The intercepts of "${factor}" are its effects where ${name} is 0, which is far outside the data`;
  const remedy = `Subtract a typical value from ${name}.`;
  if (distance > FAR_FROM_ZERO)
    return [{ code: 'uncentred_slope', message: `${far}, so their prior holds the slopes back. ${remedy}` }];
  if (gain <= TOO_FAR_TO_STORE) return [];
  return [
    {
      code: 'uncentred_slope',
      message: `${far}, so far that rounding may widen the intervals of predictions. ${remedy}`,
    },
  ];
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
  const coefficientNames = encoded.map(({ name }) => name);
  const scaleNames = coefficientNames.map((name) => scaleName(factor.name, name));
  const columns = encoded.map((coefficient) => readColumn(frame, factor.name, coefficient));
  const rawSizes = columns.map(({ size }) => size);

  const shears: Shear[] = [];
  const correlations: Described[] = [];
  const runs = runStarts(frame.correlatedRuns[index]).map(({ start, size }): CorrelatedRun => {
    const names = pairsOf(start, size).map(([first, second]) =>
      correlationName(factor.name, encoded[first].name, encoded[second].name),
    );
    const wanted = planCentring(frame.encoding, index, [...encoded.keys()].slice(start, start + size));
    const changed = [...wanted.flatMap(([, targets]) => targets.map((target) => scaleNames[target])), ...names];
    const own = centreColumns(columns, allowedCentring(wanted, changed, priors), frame);
    shears.push(...own);
    const { prior, each } = runPrior(factor.name, names, size, priors, own.length > 0);
    correlations.push(...names.map((name, pair) => describe(name, each[pair], 1)));
    return { start, size, prior };
  });

  const scales: Described[] = [];
  const coefficients = columns.map(({ values, size }, r): RandomCoefficient => {
    const isNumeric = values && !isIndicator(encoded[r]);
    const spread = isNumeric ? size * Math.sqrt(repeatedVariance(values, frame.frequencies)) : 1;
    if (isNumeric) {
      const distance = (size * Math.abs(repeatedMean(values, frame.frequencies))) / spread;
      warnings.push(...distanceWarning(factor.name, encoded[r].name, { distance, gain: rawSizes[r] / size }));
    }
    const isCentred = shears.some(({ target }) => target === r);
    const prior = { ...(priors.get(scaleNames[r])?.prior ?? defaultPrior(spread)), isCentred };
    scales.push(describe(scaleNames[r], prior, unit / size));
    return { name: centredName(coefficientNames, shears, r), values, prior: standardisePrior(prior, unit / size) };
  });

  const units = coefficientNames.map((name, r) => ({ name, unit: scales[r].parameter.unit }));
  const term = { name: factor.name, levels: factor.labels.length, coefficients: units, shears };
  return { factor: { ...factor, coefficients, runs }, term, scales, correlations };
}
