// Finds fixed effects that the data push to infinity, such as that of a label whose rows are all 0.
import { ModelError, type Warning } from '../messages/errors.js';
import type { GivenPriors } from '../priors/assign.js';
import { columnOf, indicatorCodes, isIndicator, type Coefficient } from './covariates/encoding.js';
import type { FixedDesign } from './covariates/fixed-design.js';
import type { Location } from './fixed-effects.js';
import type { Frame } from './frame.js';
import { unboundedLocations } from './joint-separation.js';
import type { Described } from './parameters.js';

const ONE_TERM = 'the response is always at one extreme for some of its values, such as all 0 for one label';
const SEVERAL_TERMS = 'the fixed effects together predict the response without fail, in some rows or in all';

/** For each group of rows: whether none of them stops its linear predictor from falling, or none from rising. */
export function unboundedGroups(
  { response, rows }: Frame,
  groupOf: (row: number) => number,
  groups: number,
): boolean[] {
  const sides = new Float64Array(groups).fill(NaN);
  for (let row = 0, open = groups; row < rows && open > 0; row++) {
    const group = groupOf(row);
    if (sides[group] === 0) continue;
    const side = response.openSide(row);
    sides[group] = Number.isNaN(sides[group]) || sides[group] === side ? side : 0;
    if (sides[group] === 0) open--;
  }
  return Array.from(sides, (side) => Math.abs(side) === 1);
}

/** Whether some cut-off has only rows that may fall on one side of it, and only rows that may rise on the other. */
function splitsResponse({ response }: Frame, column: Float64Array): boolean {
  return [1, -1].some((sign) => {
    let [highestHeldDown, lowestHeldUp] = [-Infinity, Infinity];
    for (let row = 0; row < column.length && highestHeldDown <= lowestHeldUp; row++) {
      const side = response.openSide(row);
      if (side <= 0) highestHeldDown = Math.max(highestHeldDown, sign * column[row]);
      if (side >= 0) lowestHeldUp = Math.min(lowestHeldUp, sign * column[row]);
    }
    return highestHeldDown <= lowestHeldUp;
  });
}

function separatedIn(frame: Frame, term: readonly Coefficient[]): Coefficient[] {
  const { encoding, covariateValues, rows } = frame;
  if (!isIndicator(term[0]))
    return term.filter((coefficient) => splitsResponse(frame, columnOf(coefficient, covariateValues, rows)));
  const codes = indicatorCodes(term, encoding.covariates, covariateValues, rows);
  const [baseline, ...others] = unboundedGroups(frame, (row) => codes[row] + 1, term.length + 1);
  return term.filter((_, index) => baseline || others[index]);
}

function refuseFlatPriors(names: readonly string[], priors: GivenPriors, cause: string): void {
  for (const name of names) {
    const given = priors.get(name);
    if (given?.prior.kind !== 'flat') continue;
    throw new ModelError(
      'improper_posterior',
      `A flat prior on ${name} makes the posterior improper, since ${cause}. Leave the prior at its default.`,
      ['priors', given.key],
    );
  }
}

/** A term that separates by itself is named first, since the search over all terms may name many beside it. */
export function checkSeparation(
  frame: Frame,
  design: FixedDesign,
  described: readonly (Described & { location: Location })[],
  priors: GivenPriors,
): Warning[] {
  const terms = frame.fixedTerms.filter(([{ parts }]) => parts.length > 0);
  if (terms.length === 0) return [];
  const alone = terms
    .flatMap((term) => separatedIn(frame, term).map(({ name }) => `b_${name}`))
    .filter((name) => priors.get(name)?.prior.kind !== 'constant');
  refuseFlatPriors(alone, priors, ONE_TERM);

  const coefficients = new Set(terms.flat().map(({ name }) => `b_${name}`));
  const locations = described.map(({ location }) => location);
  const unboundedWith = (isHeld: (location: Location) => boolean): string[] =>
    unboundedLocations(frame, design, locations, isHeld)
      .flatMap((isUnbounded, index) => (isUnbounded ? described[index].parameter.name : []))
      .filter((name) => coefficients.has(name));
  // One coefficient can only join with thresholds.
  const isLone = coefficients.size === 1 && !frame.response.resolved.categories;
  const together = (isLone ? [] : unboundedWith(() => false)).filter((name) => !alone.includes(name));
  if (together.some((name) => priors.get(name)?.prior.kind === 'flat')) {
    const withFlatPriors = unboundedWith(({ precision }) => precision > 0);
    refuseFlatPriors(withFlatPriors, priors, SEVERAL_TERMS);
  }

  return [
    alone.length > 0 &&
      `The data give only a bound for ${alone.join(', ')}, since ${ONE_TERM}. Trust the direction; the size comes from the prior.`,
    together.length > 0 &&
      `The data do not bound ${together.join(', ')}, since ${SEVERAL_TERMS}. The size comes from the prior. Check whether a covariate was computed from the response.`,
  ].flatMap((message) => (message ? { code: 'separation', message } : []));
}
