// A fit as one request sees it after a history. The stored draws are shared, and never changed.
import { mean, variance } from '../../math/vectors.js';
import type { Warning } from '../../messages/errors.js';
import { unknownColumns } from '../cautions.js';
import type { FactorDraws, JointDraws } from '../joint-draws.js';
import { indexLabels, labelOf } from '../label-index.js';
import { seenVector, type LatentDraws } from '../latent/draws.js';
import type { Row } from '../rows-table.js';
import { groupingsOf, type History } from './owners.js';
import { redraw, type Redrawn } from './redraw.js';
import { inHistory } from './rows.js';

function narrowFactor(
  { count }: JointDraws,
  own: FactorDraws,
  redrawn: Redrawn['levels'],
  kept: number[],
): FactorDraws {
  const coefficients = own.coefficients.map((stored, index) => {
    const fresh = redrawn.map((level) => level.coefficients[index]);
    const draws = new Float32Array((fresh.length + kept.length) * count);
    fresh.forEach((values, place) =>
      draws.set(
        values.map((value) => value / stored.unit),
        place * count,
      ),
    );
    kept.forEach((level, place) =>
      draws.set(stored.draws.subarray(level * count, (level + 1) * count), (fresh.length + place) * count),
    );
    return {
      draws,
      unit: stored.unit,
      mean: Float64Array.from([...fresh.map(mean), ...kept.map((level) => stored.mean[level])]),
      variance: Float64Array.from([...fresh.map(variance), ...kept.map((level) => stored.variance[level])]),
    };
  });
  const labels = [...redrawn.map(({ label }) => label), ...kept.map((level) => labelOf(own.labels, level))];
  return { ...own, labels: indexLabels(labels), coefficients };
}

function narrowLatent(latent: LatentDraws, factor: number, vector: Float64Array[], kept: number[]): LatentDraws {
  const { rank, spreads } = latent;
  const sides = latent.sides.map((own, side) => {
    if (own.factor !== factor) return own;
    const vectors = new Float32Array((1 + kept.length) * spreads.length);
    vector.forEach((draws, k) => draws.forEach((value, draw) => (vectors[draw * rank + k] = value)));
    kept.forEach((level, place) => vectors.set(seenVector(latent, side, level), (1 + place) * spreads.length));
    return { ...own, vectors, sketch: null };
  });
  return { ...latent, sides };
}

/** The history's factors keep only its own levels and those of the `asked` rows, so that little is copied. */
export function withHistory(
  fit: JointDraws,
  history: History,
  asked: readonly Row[],
  partners: ArrayLike<number> = [],
): { fit: JointDraws; warnings: Warning[] } {
  const { levels, vector, warnings } = inHistory(() => redraw(fit, history, partners));
  const groupings = groupingsOf(fit, asked);
  const narrowed = { ...fit, factors: [...fit.factors] };
  for (const factor of history.factors) {
    const redrawn = levels.filter((own) => own.factor === factor);
    const kept = new Set(groupings.levelsOf(factor));
    for (const level of [-1, ...redrawn.map((own) => own.level)]) kept.delete(level);
    narrowed.factors[factor] = narrowFactor(fit, fit.factors[factor], redrawn, [...kept]);
    if (fit.latent && factor === history.taste?.factor)
      narrowed.latent = narrowLatent(fit.latent, factor, vector, [...kept]);
  }
  return { fit: narrowed, warnings: [...unknownColumns(fit, history.rows), ...warnings] };
}
