// Refuses priors under which the posterior does not exist, and warns of those under which it has no variance.
//
// As a set of m standard deviations grows like t, the likelihood falls like t^−r, where r counts the directions
// that their factors add to those with flat priors. Under flat priors the posterior is proper only if r > m, and
// has a variance only if r > m + 2.
import type { Family } from '../families/family.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { counted } from '../messages/text.js';
import type { GivenPriors } from '../priors/assign.js';
import { columnOf } from './covariates/encoding.js';
import { valuesByLevel, type Factor } from './factor.js';
import type { Frame } from './frame.js';
import { scaleName, type Described } from './parameters.js';
import { unboundedGroups } from './separation.js';

interface Evidence {
  frame: Frame;
  responseName: string;
  /** For a Gaussian model, what the fixed effects leave of the response. */
  residuals: Float64Array;
  priors: GivenPriors;
  locations: readonly Described[];
  family: Family;
}

interface FlatScale {
  name: string;
  key: string;
  /** Null for the residual. */
  factor: Factor | null;
  /** The levels, or rows, that bound it. */
  units: number;
  /** How many of their directions the fixed effects with flat priors take up. */
  absorbed: number;
}

const MAX_RANKED_LEVELS = 100;
const ADVICE = 'Leave the prior at its default, or give a proper one such as normal(0, s).';

/** The rank of the factors' joint incidence matrix, by elimination on its Gram matrix. */
function incidenceRank(factors: readonly Factor[]): number {
  let size = 0;
  const offsets = factors.map(({ labels }) => (size += labels.length) - labels.length);
  const gram = Array.from({ length: size }, () => new Float64Array(size));
  factors.forEach((left, l) =>
    factors.forEach((right, r) =>
      left.codes.forEach((code, row) => gram[offsets[l] + code][offsets[r] + right.codes[row]]++),
    ),
  );
  const counts = gram.map((row, i) => row[i]);
  let rank = 0;
  gram.forEach((pivot, i) => {
    if (pivot[i] < 1e-10 * counts[i]) return;
    rank++;
    for (const row of gram.slice(i + 1)) {
      const ratio = row[i] / pivot[i];
      for (let j = i; j < size; j++) row[j] -= ratio * pivot[j];
    }
  });
  return rank;
}

function isConstantWithin(factor: Factor, values: Float64Array): boolean {
  return valuesByLevel(factor, values) !== null;
}

function flatScales({ frame, priors, locations }: Evidence): FlatScale[] {
  const { encoding, covariateValues, rows } = frame;
  const flatNames = new Set(
    locations
      .filter(({ prior }) => prior.kind === 'flat')
      .map(({ parameter }) => parameter.name.replace(/^(b_Intercept)\[\d+\]$/, '$1')),
  );
  const flatFixed = encoding.fixed.filter(({ name }) => flatNames.has(`b_${name}`));
  const withFlatPrior = (name: string, describe: () => Omit<FlatScale, 'name' | 'key'>): FlatScale[] => {
    const given = priors.get(name);
    return given?.prior.kind === 'flat' ? [{ name, key: given.key, ...describe() }] : [];
  };

  const ofFactors = frame.factors.flatMap((factor, index) =>
    encoding.factors[index].coefficients.flatMap(({ name, parts }) =>
      withFlatPrior(scaleName(factor.name, name), () => ({
        factor,
        units: unboundedGroups(frame, (row) => factor.codes[row], factor.labels.length).filter(
          (isUnbounded) => !isUnbounded,
        ).length,
        absorbed: flatFixed.filter((fixed) =>
          parts.length ? fixed.name === name : isConstantWithin(factor, columnOf(fixed, covariateValues, rows)),
        ).length,
      })),
    ),
  );
  const ofResidual = withFlatPrior('sigma', () => ({
    factor: null,
    units: frame.observations,
    absorbed: flatFixed.length,
  }));
  return [...ofFactors, ...ofResidual].sort((left, right) => left.units - right.units);
}

function sizeOf({ factor, units }: FlatScale): string {
  if (!factor) return `the data have ${counted(units, 'row')}`;
  return `"${factor.name}" has ${counted(units, 'level')}${units < factor.labels.length ? ' whose responses are not all at one extreme' : ''}`;
}

function improper(scales: readonly FlatScale[]): ModelError {
  return new ModelError(
    'improper_posterior',
    `A flat prior on ${scales.map(({ name }) => name).join(' and ')} makes the posterior improper, since ${scales.map(sizeOf).join(' and ')}: too few to bound it. ${ADVICE}`,
    ['priors', scales[0].key],
  );
}

function checkFlatScales(flat: readonly FlatScale[], rows: number): Warning[] {
  for (const scale of flat) if (scale.units - scale.absorbed <= 1) throw improper([scale]);
  // A slope has directions of its own, but the intercepts of small factors may share theirs.
  const sharing = flat.filter(
    ({ name, factor }) => !factor || (name.endsWith('__Intercept') && factor.labels.length <= MAX_RANKED_LEVELS),
  );
  sharing.forEach(({ units, absorbed }, index) => {
    const together = sharing.slice(0, index + 1);
    if (units - absorbed > together.length) return;
    const rank = together.every(({ factor }) => factor)
      ? incidenceRank(together.flatMap(({ factor }) => factor ?? []))
      : rows;
    if (rank - Math.max(...together.map((scale) => scale.absorbed)) <= together.length) throw improper(together);
  });

  return flat
    .filter(({ units, absorbed }) => units - absorbed <= 3)
    .map((scale) => ({
      code: 'heavy_tailed_posterior',
      message: `With a flat prior the posterior of ${scale.name} has no variance, since ${sizeOf(scale)}. Use its median and quantiles; its mean and sd, and the intercept's sd, will not settle. ${ADVICE}`,
    }));
}

export function exactFitError(cause: string): ModelError {
  return new ModelError(
    'improper_posterior',
    `${cause}, so no residual noise is left and the posterior of sigma is improper. Look for repeated rows or a response computed from other columns, or give sigma a constant prior.`,
  );
}

/** With no variation left over, the likelihood grows without bound as sigma falls to 0. */
function checkResidualVariation({ frame, responseName, residuals }: Evidence): void {
  if (residuals.every((value) => value === 0))
    throw exactFitError(`The fixed effects explain "${responseName}" exactly`);
  for (const factor of frame.factors) {
    if (factor.labels.length < frame.observations && isConstantWithin(factor, frame.response.values)) {
      throw exactFitError(`"${responseName}" never varies within a level of "${factor.name}"`);
    }
  }
}

export function checkPropriety(evidence: Evidence): Warning[] {
  const { family, frame, priors } = evidence;
  const warnings = checkFlatScales(flatScales(evidence), frame.observations);
  for (const { name, defaultPrior, improperIfFlat } of family.parameters) {
    const kind = priors.get(name)?.prior.kind;
    if (!defaultPrior && kind !== 'constant' && kind !== 'gamma_precision') checkResidualVariation(evidence);
    if (improperIfFlat && kind === 'flat') {
      const message = `A flat prior on ${name} makes the posterior improper, since ${improperIfFlat}. ${ADVICE}`;
      throw new ModelError('improper_posterior', message, ['priors', name]);
    }
  }
  return warnings;
}
