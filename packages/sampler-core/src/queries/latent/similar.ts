// The levels whose latent terms are most like one level's. Over the other side's levels, the terms of a and b have the
// inner product aᵀSb with S = Σ u uᵀ, which no rotation or rescaling of the vectors changes.
import { indices } from '../../math/buckets.js';
import { topIndices } from '../../math/selection.js';
import { ModelError, type Warning } from '../../messages/errors.js';
import { passing, type Filter } from '../catalogue/filter.js';
import type { JointDraws } from '../joint-draws.js';
import { findLevel, labelOf, levelCount } from '../label-index.js';
import { findFactor } from '../names.js';
import { seenVector, sideOf, type LatentDraws } from './draws.js';
import { ALWAYS_SCORED } from './sketch.js';

export interface SimilarityQuery {
  factor: string;
  level: string;
  limit: number;
  filter?: Filter;
}

export interface Neighbours {
  items: { level: string; similarity: number }[];
  warnings: Warning[];
}

/** These few choose the levels that all draws are read for. */
const SCREENING_DRAWS = 32;

/** aᵀSa in one draw, from the lower triangle of S. */
function squaredNorm(rank: number, moments: Float64Array, vector: Float32Array, draw: number): number {
  const first = draw * rank;
  let total = 0;
  for (let r = 0; r < rank; r++) {
    const row = (first + r) * rank;
    let inner = 0.5 * moments[row + r] * vector[first + r];
    for (let c = 0; c < r; c++) inner += moments[row + c] * vector[first + c];
    total += 2 * inner * vector[first + r];
  }
  return total;
}

/** Returns a function that gives another level's mean cosine with this one, over the draws that it is given. */
function cosinesWith(latent: LatentDraws, side: number, level: number): (other: number, draws: number[]) => number {
  const [{ rank }, { moments }, own] = [latent, latent.sides[1 - side], seenVector(latent, side, level)];
  const pulled = new Float64Array(own.length);
  for (let draw = 0; draw < own.length / rank; draw++) {
    const [first, norm] = [draw * rank, Math.sqrt(squaredNorm(rank, moments, own, draw))];
    for (let r = 0; r < rank; r++) {
      for (let c = 0; c < rank; c++)
        pulled[first + r] += (moments[(first + Math.max(r, c)) * rank + Math.min(r, c)] * own[first + c]) / norm;
    }
  }
  return (other, draws) => {
    const vector = seenVector(latent, side, other);
    let total = 0;
    for (const draw of draws) {
      let product = 0;
      for (let i = draw * rank; i < (draw + 1) * rank; i++) product += pulled[i] * vector[i];
      total += product / Math.sqrt(squaredNorm(rank, moments, vector, draw)) || 0;
    }
    return Math.max(-1, Math.min(1, total / draws.length));
  };
}

function findSide(fit: JointDraws, name: string): { latent: LatentDraws; factor: number; side: number } {
  const { latent, encoding } = fit;
  const factor = findFactor(fit, name);
  if (!latent) {
    const other = encoding.factors.find((own, index) => index !== factor && own.columns.length === 1)?.name ?? 'user';
    const message = `Similarity comes from a latent term, and this fit has none. Add latent(${other}, ${name}) to the formula, and fit it again.`;
    throw new ModelError('no_latent_term', message, ['factor']);
  }
  const side = sideOf(latent, factor);
  if (side >= 0) return { latent, factor, side };
  const names = latent.sides.map((own) => `"${encoding.factors[own.factor].name}"`).join(' or ');
  throw new ModelError('no_latent_term', `"${name}" is not in the fit's latent term. Ask about ${names}.`, ['factor']);
}

export function similar(fit: JointDraws, query: SimilarityQuery): Neighbours {
  const { latent, factor, side } = findSide(fit, query.factor);
  const { labels } = fit.factors[factor];
  const level = findLevel(labels, query.level);
  if (level < 0) {
    const message = `The fit has no rows of "${query.level}" in "${query.factor}", so it cannot tell what is like it.`;
    throw new ModelError('unknown_level', message, ['level']);
  }

  const cosine = cosinesWith(latent, side, level);
  const best = (among: readonly number[], draws: number, limit: number): { level: number; similarity: number }[] => {
    const spaced = Array.from({ length: draws }, (_, draw) => Math.floor((draw * fit.count) / draws));
    const cosines = Float64Array.from(among, (other) => cosine(other, spaced));
    return topIndices(cosines, limit).map((index) => ({ level: among[index], similarity: cosines[index] }));
  };
  const levels = indices(levelCount(labels));
  const passes = passing(fit, factor, query.filter ?? {}, levels, null);
  let others = [...levels].filter((other) => other !== level && passes(other));
  const shortlist = ALWAYS_SCORED + 2 * query.limit;
  if (others.length > shortlist)
    others = best(others, Math.min(fit.count, SCREENING_DRAWS), shortlist).map((own) => own.level);
  const items = best(others, fit.count, query.limit).sort((left, right) => right.similarity - left.similarity);
  return { items: items.map((item) => ({ ...item, level: labelOf(labels, item.level) })), warnings: [] };
}
