// The change of units that lets the samplers work on numbers near 1, whatever the user's are.
import { checkVaries, type Family } from '../families/family.js';
import { rowPass } from '../math/passes.js';
import { forTeam, newDoubles } from '../math/shared.js';
import { addMultiple, copied, divided, filled } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import type { Prior } from '../priors/prior.js';
import type { FixedEffects } from './fixed-effects.js';
import type { Frame } from './frame.js';
import { repeatedDot, repeatedMean, repeatedVariance, repeatedWeights, type Frequencies } from './frequencies.js';

/** The data as a sampler sees them, and the units and default priors that go with that. */
export interface Scaling {
  response: Float64Array;
  sizes: Float64Array | null;
  frequencies: Frequencies;
  offset: Float64Array | null;
  /** The γ that standard units measure from. */
  centre: Float64Array;
  /** Of the linear predictor, and so of an effect. */
  unit: number;
  /** For the standard deviation of an effect whose covariate has the given spread. */
  defaultPrior: (spread: number) => Prior;
  /** Of the residual's standard deviation, where there is one. */
  residual: { unit: number; defaultPrior: Prior };
}

/** Beyond this range squares overflow or vanish. */
const LARGEST = 1e100;
const LINK_SCALE = 2.5;

function halfStudent(scale: number): Prior {
  return { kind: 'student_t', df: 3, scale };
}

/** A power of two near the mean weight, so that dividing by it is exact. */
function weightUnitOf(weights: Float64Array | null, frequencies: Frequencies): number {
  return weights ? 2 ** Math.round(Math.log2(repeatedMean(weights, frequencies))) : 1;
}

/** The response becomes what least squares on the fixed effects leaves of it, over its standard deviation. */
export function scaleGaussian(
  name: string,
  { response, frequencies, observations }: Frame,
  { design, known }: FixedEffects,
  family: Family,
): Scaling {
  checkVaries(name, response.values);
  const { sizes } = response;
  const values = family.fitsLogarithm ? forTeam(response.values.map(Math.log)) : response.values;
  const residuals = known ? addMultiple(copied(values), -1, known) : copied(values);
  const centre = design.removeFrom(residuals);
  const spread = Math.sqrt(repeatedVariance(values, frequencies));
  const leftOver = Math.sqrt(repeatedDot(residuals, residuals, frequencies) / (observations - 1));
  const unit = leftOver > 1e-13 * spread ? leftOver : spread;
  const weightUnit = weightUnitOf(sizes, frequencies);
  if (![spread, unit, weightUnit].every((size) => size < LARGEST && size > 1 / LARGEST)) {
    throw new ModelError(
      'out_of_range',
      `The values of "${name}", or the weights, are too large or too small to compute with. Change their units to bring them between 1e-100 and 1e100.`,
    );
  }
  // Without a free intercept the effects may have to cover the response's distance from 0 too.
  const priorScale = Math.max(spread, unit);
  return {
    response: unit === leftOver ? divided(residuals, unit, residuals) : residuals.fill(0),
    sizes: sizes && divided(sizes, weightUnit),
    frequencies,
    offset: null,
    centre,
    unit,
    defaultPrior: (covariateSpread) => halfStudent(priorScale / covariateSpread),
    residual: {
      unit: unit * Math.sqrt(weightUnit),
      defaultPrior: halfStudent(priorScale * Math.sqrt(sizes ? repeatedMean(sizes, frequencies) : 1)),
    },
  };
}

const takeFromTarget = rowPass(
  'takeFromTarget',
  2,
  (left: Float64Array, known: Float64Array | null, target: number) => {
    for (let row = 0; row < left.length; row++) left[row] = target + (known ? known[row] : 0) - left[row];
  },
);

/** A link's scale needs no change. The fixed effects start where they bring the average row to its typical value. */
export function scaleOnLink(
  name: string,
  { response, rows, frequencies }: Frame,
  { design, known }: FixedEffects,
  family: Family,
): Scaling {
  const { values, sizes, resolved } = response;
  const typical = response.typical((column) => repeatedMean(column, frequencies));
  if (resolved.categories) checkVaries(name, values, `"${resolved.categories[values[0]]}"`);
  if (family.isContinuous) checkVaries(name, values);
  if (!Number.isFinite(typical)) {
    const outcome = resolved.success === undefined ? 'all of its trials' : `"${resolved.success}"`;
    checkVaries(
      name,
      Float64Array.of(0),
      typical > 0 ? outcome : resolved.success === undefined ? 0 : `something other than ${outcome}`,
    );
  }
  const target = typical - (known ? repeatedMean(known, frequencies) : 0);
  const offset = filled(newDoubles(rows), target);
  const centre = design.removeFrom(offset);
  // What the fixed effects could not reach becomes what they give.
  takeFromTarget(offset, known, target);
  return {
    response: values,
    sizes,
    frequencies,
    offset,
    centre,
    unit: 1,
    defaultPrior: (spread) => halfStudent(LINK_SCALE / spread),
    residual: { unit: 1, defaultPrior: halfStudent(LINK_SCALE) },
  };
}

/** How fast chains mix does not depend on the response, so a mixing analysis sets it to 0 and every scale to 1. */
export function scaleWithoutResponse({ response, rows, frequencies }: Frame, { design }: FixedEffects): Scaling {
  const one: Prior = { kind: 'constant', value: 1 };
  // With every scale known, repeating a row is the same as multiplying its weight.
  const sizes = repeatedWeights(response.sizes, frequencies);
  const weightUnit = weightUnitOf(sizes, null);
  return {
    response: new Float64Array(rows),
    sizes: sizes && divided(sizes, weightUnit),
    frequencies: null,
    offset: null,
    centre: new Float64Array(design.width),
    unit: 1,
    defaultPrior: () => one,
    residual: { unit: Math.sqrt(weightUnit), defaultPrior: one },
  };
}
