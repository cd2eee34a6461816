// Scoring costs rows times draws, so many rows are scored in fewer draws.
import { jointDraws, type FitSource, type JointDraws } from '../joint-draws.js';

const COMFORTABLE_WORK = 3e7;
const ENOUGH_DRAWS = 400;

/** Of each run of `length` draws, the first and then every `step`th. */
function everyNth(draws: Float32Array, length: number, step: number): Float32Array {
  const kept = new Float32Array((draws.length / length) * Math.ceil(length / step));
  for (let start = 0, to = 0; start < draws.length; start += length)
    for (let draw = 0; draw < length; draw += step) kept[to++] = draws[start + draw];
  return kept;
}

export function drawsToScore(source: FitSource & { rows: number }): JointDraws {
  const { stride, perChain } = source.keptDraws;
  const step = Math.round((source.chains * perChain) / Math.max(ENOUGH_DRAWS, COMFORTABLE_WORK / source.rows));
  if (step <= 1 || source.latentVectors) return jointDraws(source);
  const factors = source.factors.map(({ labels, coefficients }) => ({
    labels,
    coefficients: coefficients.map((own) => ({ ...own, draws: everyNth(own.draws, perChain, step) })),
  }));
  return jointDraws({ ...source, factors, keptDraws: { stride: stride * step, perChain: Math.ceil(perChain / step) } });
}
