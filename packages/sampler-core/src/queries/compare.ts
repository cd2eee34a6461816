// Compares the effects of levels with each other, on the scale of the linear predictor.
import { centralInterval, type Interval } from './intervals.js';
import type { JointDraws } from './joint-draws.js';
import { findLevel } from './label-index.js';
import { addNewLevel, addSeenLevel } from './linear-predictor.js';
import { findFactor, findNamed } from './names.js';

export interface Comparison {
  levels: (Interval & { level: string; probabilityBest: number })[];
  /** Of `first` less `second`, for each pair in the order given. */
  differences: (Interval & { first: string; second: string; probabilityPositive: number })[];
  /** The levels that the fit has not seen. */
  newLevels: string[];
}

export function compare(
  fit: JointDraws,
  query: { factor: string; levels: readonly string[]; coefficient?: string; interval: number },
): Comparison {
  const factor = findFactor(fit, query.factor);
  const names = fit.encoding.factors[factor].coefficients.map(({ name }) => name);
  const chosen = query.coefficient === undefined ? 0 : findNamed(names, query.coefficient, 'coefficient');
  const covariates = names.map((_, index) => Number(index === chosen));
  const newLevels = new Set<string>();
  const draws = query.levels.map((label) => {
    const own = new Float64Array(fit.count);
    const level = findLevel(fit.factors[factor].labels, label);
    if (level >= 0) addSeenLevel(fit, factor, level, covariates, own);
    else addNewLevel(fit, factor, label, covariates, own);
    if (level < 0) newLevels.add(label);
    return own;
  });

  const wins = draws.map(() => 0);
  for (let draw = 0; draw < fit.count; draw++)
    wins[draws.reduce((best, own, index) => (own[draw] > draws[best][draw] ? index : best), 0)]++;
  return {
    levels: draws.map((own, index) => ({
      level: query.levels[index],
      ...centralInterval(own.slice(), query.interval),
      probabilityBest: wins[index] / fit.count,
    })),
    differences: draws.flatMap((own, first) =>
      draws.slice(first + 1).map((other, offset) => {
        const difference = own.map((value, draw) => value - other[draw]);
        const probabilityPositive = difference.filter((value) => value > 0).length / fit.count;
        return {
          first: query.levels[first],
          second: query.levels[first + 1 + offset],
          ...centralInterval(difference, query.interval),
          probabilityPositive,
        };
      }),
    ),
    newLevels: [...newLevels],
  };
}
