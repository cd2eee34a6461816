// The fixed effects and thresholds: their design, their default priors, and how the user's values follow from γ.
import { newDoubles } from '../math/shared.js';
import { addMultiple, dot } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import type { GivenPriors } from '../priors/assign.js';
import type { Prior } from '../priors/prior.js';
import { columnOf, indicatorCodes, isIndicator, type Coefficient } from './covariates/encoding.js';
import { FixedDesign } from './covariates/fixed-design.js';
import { isOfCell } from './empty-cells.js';
import type { Frame } from './frame.js';
import { describe, thresholdName, type Described } from './parameters.js';

/** In standard units a location is row · γ, plus its threshold if it is one. Its prior is flat where the precision is 0. */
export interface Location {
  row: Float64Array;
  threshold: number | null;
  mean: number;
  precision: number;
}

export interface FixedEffects {
  design: FixedDesign;
  /** The offsets, plus the effects that have constant priors. Null where there are none. */
  known: Float64Array | null;
}

/** On the scale of the link: for a contrast between labels, and for a covariate's standard deviation. */
const CONTRAST_SCALE = 5;
const COVARIATE_SCALE = 2.5;
const FLAT: Prior = { kind: 'flat' };

export function buildFixedEffects(
  { rows, frequencies, encoding, covariateValues, fixedTerms }: Frame,
  priors: GivenPriors,
): FixedEffects {
  let known: Float64Array | null = null;
  const addKnown = (factor: number, column: ArrayLike<number>): unknown =>
    addMultiple((known ??= newDoubles(rows)), factor, column);
  for (const offset of encoding.offsets) addKnown(1, covariateValues[offset]);
  const freeTerms = fixedTerms.map((term) =>
    term.filter((coefficient) => {
      const prior = priors.get(`b_${coefficient.name}`)?.prior;
      if (prior?.kind === 'constant') addKnown(prior.value, columnOf(coefficient, covariateValues, rows));
      return prior?.kind !== 'constant';
    }),
  );

  const design = new FixedDesign(rows, frequencies);
  for (const term of freeTerms.filter((free) => free.length > 0 && isIndicator(free[0]))) {
    const codes = term[0].parts.length ? indicatorCodes(term, encoding.covariates, covariateValues, rows) : null;
    design.addIndicators(
      term.map(({ name }) => name),
      codes,
      isOfCell(term[0]),
    );
  }
  for (const coefficient of freeTerms.flat().filter((free) => !isIndicator(free))) {
    design.addNumeric(coefficient.name, columnOf(coefficient, covariateValues, rows), isOfCell(coefficient));
  }
  return { design, known };
}

/**
 * Wide enough to be weak whatever the units, and proper, so that separation leaves the posterior finite. A contrast that
 * interacts with a number is the contrast where that number is 0, which may be far away, so it is scaled like one.
 */
function linkScalePrior(coefficient: Coefficient, all: readonly Coefficient[], design: FixedDesign): Prior {
  const extendsIt = ({ parts }: Coefficient): boolean =>
    coefficient.parts.every(({ covariate }) => parts.some((part) => part.covariate === covariate));
  const isPureContrast = all.filter(extendsIt).every(isIndicator);
  return {
    kind: 'normal',
    mean: 0,
    scale: isPureContrast ? CONTRAST_SCALE : COVARIATE_SCALE / design.ownSpread(design.names.indexOf(coefficient.name)),
  };
}

/** A threshold beside an end category that never occurs has nothing but its prior to hold it. */
function thresholdPriors({ response }: Frame, priors: GivenPriors): Prior[] {
  const last = (response.resolved.categories?.length ?? 0) - 1;
  return Array.from({ length: last }, (_, index) => {
    const given = priors.get(thresholdName(index));
    const isLoose =
      (index === 0 && !response.values.includes(0)) || (index === last - 1 && !response.values.includes(last));
    if (given?.prior.kind === 'constant') {
      throw new ModelError('invalid_prior', 'The prior of a threshold is flat or normal(mean, scale).', [
        'priors',
        given.key,
      ]);
    }
    if (given?.prior.kind === 'flat' && isLoose) {
      const message = `A flat prior on ${thresholdName(index)} makes the posterior improper, since the category beyond it never occurs. Leave the prior at its default.`;
      throw new ModelError('improper_posterior', message, ['priors', given.key]);
    }
    return given?.prior ?? (isLoose ? { kind: 'normal', mean: 0, scale: 2 * CONTRAST_SCALE } : FLAT);
  });
}

/** Sampling starts from γ = `centre` and measures in `unit`. With `isOnLinkScale`, default priors are proper. */
export function describeLocations(
  frame: Frame,
  { design }: FixedEffects,
  priors: GivenPriors,
  { centre, unit, isOnLinkScale }: { centre: Float64Array; unit: number; isOnLinkScale: boolean },
): (Described & { location: Location })[] {
  const locate = (
    name: string,
    prior: Prior,
    row: Float64Array,
    threshold: number | null,
  ): Described & { location: Location } => {
    const origin = dot(row, centre);
    const [mean, precision] =
      prior.kind === 'normal' ? [(prior.mean - origin) / unit, (unit / prior.scale) ** 2] : [0, 0];
    return { ...describe(name, prior, unit, origin), location: { row, threshold, mean, precision } };
  };
  const { fixed } = frame.encoding;
  return fixed.flatMap((coefficient) => {
    const row = design.names.includes(coefficient.name)
      ? design.rowOf(design.names.indexOf(coefficient.name))
      : new Float64Array(design.width);
    const isIntercept = coefficient.parts.length === 0;
    if (isIntercept && frame.response.resolved.categories) {
      return thresholdPriors(frame, priors).map((prior, index) =>
        locate(
          thresholdName(index),
          prior,
          row.map((weight) => -weight),
          index,
        ),
      );
    }
    const name = `b_${coefficient.name}`;
    return locate(
      name,
      priors.get(name)?.prior ?? (isOnLinkScale && !isIntercept ? linkScalePrior(coefficient, fixed, design) : FLAT),
      row,
      null,
    );
  });
}

/** At most how many distinct rows the fixed covariates and the offset have. */
export function countPatterns({ design: { sets }, known }: FixedEffects, rows: number): number {
  if (known || sets.some(({ values }) => values)) return rows;
  return Math.min(
    rows,
    sets.reduce((count, { width, codes }) => count * (codes ? width + 1 : 1), 1),
  );
}
