// Compares the effects of levels with each other, on the scale of the linear predictor.
import { quantile } from '../diagnostics/chains.js';
import { ModelError } from '../errors.js';
import { indices } from '../math/buckets.js';
import { suggest } from '../suggest.js';
import type { JointDraws } from './joint-draws.js';
import { findLevel, levelCount } from './label-index.js';
import { addNewLevel, addSeenLevel } from './linear-predictor.js';
import { centralInterval, type Interval } from './predict.js';

export interface Comparison {
  levels: (Interval & { level: string; probabilityBest: number })[];
  /** Of `first` less `second`, for each pair in the order given. */
  differences: (Interval & { first: string; second: string; probabilityPositive: number })[];
  /** The levels that the fit has not seen. */
  newLevels: string[];
}

function findNamed(names: readonly string[], name: string, field: 'factor' | 'coefficient' | 'excludeSeen'): number {
  const index = names.indexOf(name.normalize());
  if (index >= 0) return index;
  const kind = field === 'coefficient' ? field : 'factor';
  throw new ModelError(`unknown_${kind}`, `The fit has no ${kind} "${name}". ${suggest(name, names)}`, [field]);
}

export function findFactor({ encoding }: JointDraws, name: string, field: 'factor' | 'excludeSeen' = 'factor'): number {
  return findNamed(
    encoding.factors.map((factor) => factor.name),
    name,
    field,
  );
}

export function levelsOfFactor(fit: JointDraws, name: string): number {
  return levelCount(fit.factors[findFactor(fit, name)].labels);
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

export type RankIntervals = Record<'rankQ5' | 'rankMedian' | 'rankQ95', Float64Array>;

const MAX_RANKED_VALUES = 2 ** 24;

/** The posterior of each level's place in its league table, where 1 is the greatest effect. */
export function rankIntervals(fit: JointDraws, factor: number, coefficient: number): RankIntervals {
  const levels = levelCount(fit.factors[factor].labels);
  const { draws } = fit.factors[factor].coefficients[coefficient];
  const used = Math.min(fit.count, 1000, Math.max(20, Math.floor(MAX_RANKED_VALUES / levels)));
  const ranks = new Int32Array(levels * used);
  const values = new Float32Array(levels);
  // Each draw's order is sorted from the one before, which is close to it.
  const order = indices(levels);
  for (let slot = 0; slot < used; slot++) {
    const draw = Math.floor((slot * fit.count) / used);
    for (let level = 0; level < levels; level++) values[level] = draws[level * fit.count + draw];
    order
      .sort((left, right) => values[right] - values[left])
      .forEach((level, place) => (ranks[level * used + slot] = place + 1));
  }
  for (let level = 0; level < levels; level++) ranks.subarray(level * used, (level + 1) * used).sort();
  const column = (probability: number): Float64Array =>
    new Float64Array(levels).map((_, level) =>
      Math.round(quantile(ranks.subarray(level * used, (level + 1) * used), probability)),
    );
  return { rankQ5: column(0.05), rankMedian: column(0.5), rankQ95: column(0.95) };
}
