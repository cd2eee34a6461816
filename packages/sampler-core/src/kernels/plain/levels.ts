import { LANES } from '../lanes.js';
import type { LevelKernels, LevelStep, Point } from '../levels.js';

function logDensity({ effects, logLikelihood }: Point, i: number, precision: number): number {
  return logLikelihood[i] - 0.5 * precision * effects[0][i] ** 2;
}

function driftAt(point: Point, i: number, precision: number, deviation: number, { drift, limit }: LevelStep): number {
  const pull = (point.gradient[0][i] - precision * point.effects[0][i]) * deviation;
  return drift * Math.max(-limit, Math.min(limit, pull));
}

export const levelKernels: LevelKernels = {
  offerLevels(current, curvature, precision, step, { steps, deviations, score }, offer) {
    for (let i = 0; i < offer.length; i++) {
      deviations[i] = 1 / Math.sqrt(curvature[i] + precision[i & 1]);
      score[i] = 0.5 * steps[i] ** 2 - logDensity(current, i, precision[i & 1]);
      steps[i] = step.spread * steps[i] + driftAt(current, i, precision[i & 1], deviations[i], step);
      offer[i] = current.effects[0][i] + deviations[i] * steps[i];
    }
  },

  judgeLevels(offered, precision, step, { steps, deviations, score }, uniforms, kept) {
    for (let i = 0; i < uniforms.length; i++) {
      const back = (steps[i] + driftAt(offered, i, precision[i & 1], deviations[i], step)) / step.spread;
      score[i] -= Math.log(uniforms[i]);
      if (!(score[i] + logDensity(offered, i, precision[i & 1]) > 0.5 * back * back)) continue;
      kept.effects[0][i] = offered.effects[0][i];
      kept.logLikelihood[i] = offered.logLikelihood[i];
      kept.gradient[0][i] = offered.gradient[0][i];
    }
  },

  carryAlongCurve(effects, { curvature: [curvature], pull: [pull], skew }, ends, offer, out) {
    out.fill(0);
    for (let i = 0; i < effects.length; i++) {
      const [from, to] = [curvature[i] + ends[i & 1], curvature[i] + ends[LANES + (i & 1)]];
      const rise = ends[2 * LANES + (i & 1)];
      const [mean, newMean] = [
        (pull[i] + 0.5 * rise * curvature[i]) / from,
        (pull[i] - 0.5 * rise * curvature[i]) / to,
      ];
      const weight = skew[i] / Math.sqrt(from * to);
      const [k, c] = [(weight * (to ** -0.5 - from ** -0.5)) / 2, (weight * (newMean - mean + rise)) / 4];
      const z = (effects[i] - mean) * Math.sqrt(from);
      offer[i] = newMean + (z - c * z - k) / (1 + c + k * z) / Math.sqrt(to);
      out[i & 1] += Math.log(Math.abs(1 - c * c + k * k) / (1 + c + k * z) ** 2);
    }
  },

  sumAlongCurve(point, { curvature: [curvature], pull: [pull], skew }, precision, out) {
    const [[effects], [gradient]] = [point.effects, point.gradient];
    out.fill(0);
    for (let i = 0; i < effects.length; i++) {
      const lane = i & 1;
      const total = curvature[i] + precision[lane];
      const [step, mean] = [(gradient[i] - precision[lane] * effects[i]) / total, pull[i] / total];
      const [weight, balance] = [skew[i] / (2 * total ** 2), 1 + total * step * (effects[i] - mean)];
      const ofSkew = weight * (step + effects[i] - mean + balance * (effects[i] + mean));
      out[lane] += logDensity(point, i, precision[lane]) - 0.5 * Math.log(total);
      out[LANES + lane] += gradient[i] - step * curvature[i] - weight * precision[lane] * balance;
      out[2 * LANES + lane] -= 0.5 * (1 / total + effects[i] ** 2 + step * (effects[i] + mean) - ofSkew);
    }
  },
};
