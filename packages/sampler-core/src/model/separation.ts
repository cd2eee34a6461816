// Finds fixed effects that the data push to infinity, such as that of a label whose rows are all 0.
import { columnOf, indicatorCodes, isIndicator, type Coefficient } from '../covariates/encoding.js';
import { ModelError, type Warning } from '../errors.js';
import type { GivenPriors } from '../priors/assign.js';
import type { Frame } from './frame.js';

/** For each group of rows: whether none of them stops its linear predictor from falling, or none from rising. */
export function unboundedGroups(
  { response, rows }: Frame,
  groupOf: (row: number) => number,
  groups: number,
): boolean[] {
  const sides = new Float64Array(groups).fill(NaN);
  for (let row = 0; row < rows; row++) {
    const [group, side] = [groupOf(row), response.openSide(row)];
    sides[group] = Number.isNaN(sides[group]) || sides[group] === side ? side : 0;
  }
  return Array.from(sides, (side) => Math.abs(side) === 1);
}

/** Whether some cut-off has only rows that may fall on one side of it, and only rows that may rise on the other. */
function splitsResponse({ response }: Frame, column: Float64Array): boolean {
  return [1, -1].some((sign) => {
    let [highestHeldDown, lowestHeldUp] = [-Infinity, Infinity];
    column.forEach((value, row) => {
      const side = response.openSide(row);
      if (side <= 0) highestHeldDown = Math.max(highestHeldDown, sign * value);
      if (side >= 0) lowestHeldUp = Math.min(lowestHeldUp, sign * value);
    });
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

export function checkSeparation(frame: Frame, priors: GivenPriors): Warning[] {
  const names = frame.fixedTerms
    .filter(([{ parts }]) => parts.length > 0)
    .flatMap((term) => separatedIn(frame, term).map(({ name }) => `b_${name}`))
    .filter((name) => priors.get(name)?.prior.kind !== 'constant');
  const cause = 'the response is always at one extreme for some of its values, such as all 0 for one label';
  for (const name of names) {
    const given = priors.get(name);
    if (given?.prior.kind !== 'flat') continue;
    throw new ModelError(
      'improper_posterior',
      `A flat prior on ${name} makes the posterior improper, since ${cause}. Leave the prior at its default.`,
      ['priors', given.key],
    );
  }
  if (names.length === 0) return [];
  return [
    {
      code: 'separation',
      message: `The data give only a bound for ${names.join(', ')}, since ${cause}. Trust the direction; the size comes from the prior.`,
    },
  ];
}
