// Finds the levels worth scoring in full, by a normal approximation on the scale of the linear predictor.
import { meanCurve } from '../families/index.js';
import { normalQuantile } from '../math/normal-quantile.js';
import { topIndices } from '../math/selection.js';
import { addMultiple, mean } from '../math/vectors.js';
import { columnsOfCovariate } from '../model/covariates/encoding.js';
import { attributesOf } from './attributes.js';
import type { JointDraws } from './joint-draws.js';
import { levelCount } from './label-index.js';
import { sideOf } from './latent/draws.js';
import { addLatentByLevel } from './latent/screen.js';
import { ALWAYS_SCORED } from './latent/sketch.js';
import type { LinearPredictor } from './linear-predictor.js';

export type Strategy = 'mean' | 'lowerBound' | 'upperBound' | 'thompson';

export interface Screening {
  strategy: Strategy;
  interval: number;
  limit: number;
  /** The one joint draw that Thompson sampling goes by. */
  draw: number;
}

/** The linear predictor besides a level's own intercept: the same for all levels, or by level. */
export type Surroundings = { mean: number; variance: number } | { means: Float64Array; variances: Float64Array };

/** Beyond the limit, this many more are scored in full where the screening score is only an approximation. */
const SHORTLIST_MARGIN = 30;
/** With a latent term, whose sketch is rougher still: this share of the levels, within these bounds. */
const LATENT_MARGIN = { share: 0.02, least: 150, most: 1000 };

/** Whether the context fixes everything but a level's intercept and attributes. */
export function isScreenable(fit: JointDraws, factor: number): boolean {
  const { factors, covariates } = fit.encoding;
  const own = factors[factor];
  const usesItsColumn = [
    ...factors.filter((other) => other !== own).flatMap(({ columns }) => columns),
    ...covariates.flatMap(columnsOfCovariate),
  ].some((column) => own.columns.includes(column));
  const setsAVector = fit.latent?.sides.some(
    (side) =>
      side.factor !== factor &&
      attributesOf(fit, factor).some(({ column }) => factors[side.factor].columns.includes(column)),
  );
  return !usesItsColumn && !setsAVector && own.coefficients.every(({ parts }) => parts.length === 0);
}

/** Of each row: the mean, or for Thompson sampling its one draw, and the variances of its levels' intercepts. */
export function surroundingsByLevel(
  fit: JointDraws,
  predictor: LinearPredictor,
  { rows, groups }: { rows: number; groups: readonly number[] },
  { strategy, draw }: Screening,
): Surroundings {
  const isDrawn = strategy === 'thompson';
  const means = new Float64Array(rows).map((_, row) => predictor.offsetOf(row));
  const variances = new Float64Array(rows);
  fit.encoding.fixed.forEach((coefficient, index) => {
    const draws = fit.fixed[index];
    const effect = !draws ? 0 : isDrawn ? draws[draw] : mean(draws);
    for (let row = 0; row < rows; row++) means[row] += effect * predictor.valueOf(coefficient, row);
  });
  for (const factor of groups) {
    const levels = predictor.levelsOf(factor);
    fit.encoding.factors[factor].coefficients.forEach((coefficient, index) => {
      const own = fit.factors[factor].coefficients[index];
      levels.forEach((level, row) => {
        if (level < 0) return;
        const effect = isDrawn ? own.unit * own.draws[level * fit.count + draw] : own.mean[level];
        means[row] += effect * predictor.valueOf(coefficient, row);
        if (coefficient.parts.length === 0) variances[row] += own.variance[level];
      });
    });
  }
  return { means, variances };
}

/** Adds the latent term of each level of `factor` with the level that the predictor's first row has on the other side. */
export function withLatent(
  fit: JointDraws,
  factor: number,
  predictor: LinearPredictor,
  { strategy, draw }: Screening,
  surroundings: Surroundings,
): Surroundings {
  const [{ latent }, side] = [fit, sideOf(fit.latent, factor)];
  if (!latent || side < 0) return surroundings;
  const filled = (value: number): Float64Array => new Float64Array(levelCount(fit.factors[factor].labels)).fill(value);
  const { means, variances } =
    'means' in surroundings
      ? surroundings
      : { means: filled(surroundings.mean), variances: filled(surroundings.variance) };
  const needsVariances = strategy !== 'mean' || meanCurve(fit.model) !== 'linear';
  addLatentByLevel(latent, side, predictor.vectorOf(latent, 1 - side, 0), strategy === 'thompson' ? draw : null, {
    means,
    variances: needsVariances ? variances : null,
  });
  return { means, variances };
}

/** How many levels are scored in full. Variances that are added up by level are rougher, and need a wider margin. */
export function shortlistLength(
  fit: JointDraws,
  { strategy, limit }: Omit<Screening, 'draw'>,
  levels: number,
  isByLevel: boolean,
): number {
  if (fit.latent && isByLevel && levels > ALWAYS_SCORED) {
    const { share, least, most } = LATENT_MARGIN;
    return limit + Math.max(limit, least, Math.min(most, Math.ceil(share * levels)));
  }
  if (fit.latent && isByLevel) return ALWAYS_SCORED;
  if ((strategy === 'thompson' && !isByLevel) || (strategy === 'mean' && meanCurve(fit.model) === 'linear'))
    return limit;
  return levels <= ALWAYS_SCORED ? ALWAYS_SCORED : limit + (isByLevel ? 3 : 1) * Math.max(limit, SHORTLIST_MARGIN);
}

/** The best by their exact means: of the levels with the highest guesses, and of any more whose guess could still be. */
function bestByMeans(guesses: Float64Array, limit: number, exactMean: (level: number) => number): number[] {
  let levels = topIndices(guesses, limit + LATENT_MARGIN.least);
  const means = levels.map(exactMean);
  const best = (count: number): number[] => topIndices(Float64Array.from(means), count);
  const least = means[best(limit)[limit - 1]];
  let hopeful = 0;
  for (let level = 0; level < guesses.length; level++) if (guesses[level] > least) hopeful++;
  if (hopeful > levels.length) {
    levels = topIndices(guesses, Math.min(hopeful, limit + Math.max(limit, LATENT_MARGIN.most)));
    while (means.length < levels.length) means.push(exactMean(levels[means.length]));
  }
  // A few more, in case rounding orders them otherwise when they are scored in full.
  return best(limit + 2).map((place) => levels[place]);
}

let screeningScores = new Float64Array(0);

/** Where the surroundings' means are generous guesses, `exactSurroundings` gives that of one level. */
export function shortlist(
  fit: JointDraws,
  factor: number,
  screening: Screening,
  surroundings: Surroundings,
  excluded: Iterable<number>,
  exactSurroundings?: (level: number) => number,
): number[] {
  const { mean: ownMeans, variance: ownVariances, draws, unit } = fit.factors[factor].coefficients[0];
  const { strategy, interval, draw } = screening;
  const curve = meanCurve(fit.model);
  const isByLevel = 'means' in surroundings;
  if (screeningScores.length < ownMeans.length) screeningScores = new Float64Array(ownMeans.length);
  const scores = screeningScores.subarray(0, ownMeans.length);
  if (strategy !== 'thompson') scores.set(ownMeans);
  else for (let level = 0; level < scores.length; level++) scores[level] = unit * draws[level * fit.count + draw];
  if (isByLevel) addMultiple(scores, 1, surroundings.means);
  for (const level of excluded) if (level >= 0) scores[level] = -Infinity;
  if (exactSurroundings && scores.length > ALWAYS_SCORED && strategy === 'mean' && curve === 'linear')
    return bestByMeans(scores, screening.limit, (level) => ownMeans[level] + exactSurroundings(level));

  const common = isByLevel ? { mean: 0, variance: 0 } : surroundings;
  const variances = isByLevel ? addMultiple(surroundings.variances, 1, ownVariances) : ownVariances;
  if (strategy === 'lowerBound' || strategy === 'upperBound') {
    const reach = normalQuantile((strategy === 'lowerBound' ? 1 - interval : 1 + interval) / 2);
    for (let level = 0; level < scores.length; level++)
      scores[level] += reach * Math.sqrt(variances[level] + common.variance);
  } else if (strategy === 'mean' && curve !== 'linear' && fit.thresholds.length === 0) {
    // Uncertainty raises the mean where the inverse link is convex, and lowers it where it is concave.
    const convexity =
      curve === 'exponential' ? 0.5 : -0.5 * Math.tanh((common.mean + scores[topIndices(scores, 1)[0]]) / 2);
    addMultiple(scores, convexity, variances);
  }
  return topIndices(scores, shortlistLength(fit, screening, scores.length, isByLevel));
}
