// Finds the few rows that drive a fit. Every row is looked at, at the posterior's centre.
//
// A wild row hides itself in three ways: it widens the noise, its level absorbs it, or its covariate is so far out
// that the slope goes through it. Each is undone here.
import { meanCurve } from '../../families/index.js';
import { countByCode } from '../../math/coded.js';
import { bestOf, topIndices, type Scored } from '../../math/selection.js';
import type { EffectSummaries } from '../../run/level-record.js';
import { bulkOf, bulkSpread, median } from './bulk.js';
import { CENTRE, centralPredictor, type CheckDraws } from './draws.js';
import { pullOnLevels } from './pull.js';
import type { CheckedRows, RowRange, RowTerm } from './rows.js';
import { leastLikelyRows } from './scan.js';
import { RowJudge, type Simulation } from './simulation.js';

export interface Suspect {
  row: number;
  /** In standard deviations of the bulk of the rows, with its sign. */
  score: number;
  /** The fixed effect whose value in the row is at fault, and that value; null for the response. */
  covariate: { name: string; value: number } | null;
}

/** Real ratings and reaction times reach 6 or 7, and a miscoded value is far beyond. */
export const GROSS = 8;
const CANDIDATES = 256;
const MIN_BULK = 8;
const MAX_RATING_STEPS = 10;
/** The least likely rows, which alone are judged against their levels without them. */
const CLOSELY_JUDGED = 5;
const NORMAL_Q75 = 0.6745;
/** A count or an amount this many times the next largest stands alone, and its surprise is then measured in this unit. */
const ALONE = { ratio: 6, least: 30, unit: 0.5 };

/** How far the bulk's surprises are from those that the fit expects, as a factor. */
function surpriseUnit({ response }: CheckedRows, simulation: Simulation): number {
  const { sample, isDiscrete, surprises, noise, leverage } = simulation;
  if (isDiscrete) {
    // Counts that vary too much have a long tail as well, which more rows reach further into. The other check reports it.
    const [observed, simulated] = [surprises.observed, surprises.simulated].map((own) => median(own.map(Math.abs)));
    const excess = Math.max(1, observed / Math.max(simulated, NORMAL_Q75));
    return excess * Math.min(excess, 2.5, 1 + sample.length / 500);
  }
  // A row that its own level all but fits says nothing of the noise.
  const telling = [...sample.keys()].filter((slot) => leverage[slot] < 0.5);
  const centre = median(surprises.observed);
  const residuals = Float64Array.from(
    telling,
    (slot) => (surprises.observed[slot] - centre) / Math.sqrt(1 - leverage[slot]),
  );
  const spread = telling.length >= Math.max(MIN_BULK, sample.length / 4) ? bulkSpread(residuals) : 1;
  // Among ratings that are nearly all five stars, one star is rare but is no mistake, and nor is any other on their scale.
  const step = [1, 0.5].find((size) => sample.every((row) => response[row] % size === 0)) ?? 0;
  const values = Array.from(sample, (row) => response[row]);
  const span = Math.max(...values) - Math.min(...values);
  const least = Math.max(step, span <= MAX_RATING_STEPS * step ? span / (GROSS - 1) : 0);
  return Math.max(spread, least / Math.sqrt(median(noise))) || 1;
}

/** The levels' mean effects, but for a level of a row or two that is far from all others, the typical one. */
function withoutAbsorbed({ mean, sd }: EffectSummaries, { codes, values }: RowTerm): Float64Array {
  if (!codes || values || mean.length < MIN_BULK) return mean;
  const stride = Math.ceil(mean.length / 1000);
  const some = (all: Float64Array): Float64Array =>
    new Float64Array(Math.floor(all.length / stride)).map((_, index) => all[index * stride]);
  const { centre, spread } = bulkOf(some(mean));
  const reach = GROSS * Math.hypot(spread, median(some(sd)));
  if (mean.every((effect) => Math.abs(effect - centre) <= reach)) return mean;
  const counts = countByCode(codes, mean.length);
  return mean.map((effect, level) => (Math.abs(effect - centre) > reach && counts[level] <= 2 ? centre : effect));
}

/**
 * The row whose response dwarfs all others, or −1. It bends a family with a long tail, or the whole of a small fit, until
 * it looks only mildly odd there.
 */
function loneGiant({ response, sizes }: CheckedRows, { model }: CheckDraws, { isDiscrete }: RowJudge): number {
  if (sizes || meanCurve(model) !== 'exponential' || response.length < MIN_BULK) return -1;
  const [largest, next] = topIndices(response, 2);
  return response[largest] > Math.max(ALONE.ratio * response[next], isDiscrete ? ALONE.least : 0) ? largest : -1;
}

function centralLevels(rows: CheckedRows, { effects }: CheckDraws): Float64Array[][] {
  return effects.map((coefficients, factor) =>
    coefficients.map(({ summaries }, index) => withoutAbsorbed(summaries, rows.effects[factor][index])),
  );
}

/** The least likely rows of a range. */
export function scanRows(rows: CheckedRows, draws: CheckDraws, range: RowRange): Scored[] {
  const predict = centralPredictor(rows, draws, centralLevels(rows, draws));
  return leastLikelyRows(rows, new RowJudge(draws), predict, CANDIDATES, range);
}

/** The least likely rows, the most surprising first. `scanned` has those of every range, if they have been found. */
export function wildResponses(
  rows: CheckedRows,
  draws: CheckDraws,
  judge: RowJudge,
  simulation: Simulation,
  scanned: Scored[] | null,
): Suspect[] {
  const { response, sizes } = rows;
  const { row } = judge;
  const levels = centralLevels(rows, draws);
  const predict = centralPredictor(rows, draws, levels);
  const [usualUnit, giant] = [surpriseUnit(rows, simulation), loneGiant(rows, draws, judge)];
  const unlikely = scanned ? bestOf(scanned, CANDIDATES) : leastLikelyRows(rows, judge, predict, CANDIDATES);
  const suspects = unlikely.map(({ index }, place) => {
    predict(index, row.predictor.subarray(CENTRE));
    row.size = sizes ? sizes[index] : 1;
    const surprise = judge.surprise(CENTRE, response[index]);
    const unit = index === giant ? Math.min(usualUnit, ALONE.unit) : usualUnit;
    const isPulling = meanCurve(draws.model) !== 'linear' && (place < CLOSELY_JUDGED || index === giant);
    const pull = isPulling ? pullOnLevels({ rows, draws, judge, predict, levels }, index, Math.sign(surprise)) : 0;
    return { row: index, score: (Math.sign(surprise) * Math.sqrt(surprise ** 2 + 2 * pull)) / unit, covariate: null };
  });
  return suspects.sort((left, right) => Math.abs(right.score) - Math.abs(left.score));
}

/** Leaves out the rows that are only surprising because a wilder one has pulled the fit away from them. */
export function culprits({ effects }: CheckedRows, suspects: readonly Suspect[]): Suspect[] {
  const isPulledBy = (own: Suspect, other: Suspect): boolean =>
    other.score / own.score < -2 && effects.some(([{ codes }]) => codes?.[own.row] === codes?.[other.row]);
  return suspects.filter(
    (own) => Math.abs(own.score / suspects[0].score) > 0.05 && !suspects.some((other) => isPulledBy(own, other)),
  );
}

/** Those further from `centre` than `reach`, if they have most of the sum of squares about it, and otherwise none. */
function leadingRows(values: Float64Array, centre: number, reach: number): number[] {
  const far: number[] = [];
  let lead = 0;
  for (let row = 0; row < values.length; row++) {
    const distance = Math.abs(values[row] - centre);
    if (distance > reach) far.push(row);
    lead += (distance > reach ? distance : -distance) * distance;
  }
  return lead > 0 ? far : [];
}

/**
 * The rows that hold most of a covariate's variation, and so set its slope. Their score is the t statistic of the trend
 * that the other rows' surprises then still have, which is standard normal or less if that slope is right.
 */
export function wildCovariates({ fixed }: CheckedRows, { sample, surprises }: Simulation): Suspect[] {
  return fixed.flatMap(({ names: [name], values }) => {
    if (!values) return [];
    const { centre, spread } = bulkOf(Float64Array.from(sample, (row) => values[row]));
    const reach = 2 * GROSS * spread;
    const isFar = (row: number): boolean => Math.abs(values[row] - centre) > reach;
    const far = spread > 0 ? leadingRows(values, centre, reach) : [];
    if (far.length === 0) return [];

    const near = [...sample.keys()].filter((slot) => !isFar(sample[slot]));
    const middle = near.reduce((total, slot) => total + values[sample[slot]], 0) / near.length;
    let [products, squares] = [0, 0];
    for (const slot of near) {
      products += (values[sample[slot]] - middle) * surprises.observed[slot];
      squares += ((values[sample[slot]] - middle) * surprises.observed[slot]) ** 2;
    }
    const score = products / Math.sqrt(squares) || 0;
    return topIndices(
      Float64Array.from(far, (row) => Math.abs(values[row] - centre)),
      CANDIDATES,
    ).map((index) => ({ row: far[index], score, covariate: { name, value: values[far[index]] } }));
  });
}
