// The posterior of each level of a factor, and their joint draws.
import { LANES } from '../kernels/kernels.js';
import { selectQuantile } from '../math/selection.js';
import { thinning } from '../run/level-record.js';
import type { Plan } from '../run/plan.js';
import { effectsOf } from '../run/trace.js';
import { levelMoments } from './level-moments.js';

/** Columns by level, in the user's units. A diagnostic is NaN where it is undefined. */
export interface EffectSummaries {
  mean: Float64Array;
  sd: Float64Array;
  q5: Float64Array;
  q95: Float64Array;
  essBulk: Float64Array;
  rhat: Float64Array;
}

export interface Effects {
  coefficient: string;
  summaries: EffectSummaries;
  /** By level, then chain, then kept draw. Multiply by `unit` for the user's units. */
  draws: Float32Array;
  unit: number;
}

/** With fewer kept draws than this, the normal approximation gives better quantiles than they do. */
const MIN_DRAWS_FOR_QUANTILES = 200;
const NORMAL_Q95 = 1.6448536269514722;
/** Transposing this many levels at a time stays within the cache. */
const TILE_LEVELS = 16;

/** The kept draws of a chain are those with an index that is a multiple of `stride`. */
export function keptDraws({ pairs }: Plan, draws: number): { stride: number; perChain: number } {
  const stride = thinning(draws, pairs[0].records[0].slots);
  return { stride, perChain: Math.ceil(draws / stride) };
}

function drawsByLevel(
  { pairs, settings: { chains } }: Plan,
  effect: number,
  positions: Int32Array,
  perChain: number,
): Float32Array {
  const levels = positions.length;
  const levelAt = new Int32Array(levels);
  positions.forEach((position, level) => (levelAt[position] = level));
  const draws = new Float32Array(levels * chains * perChain);
  for (let tile = 0; tile < levels; tile += TILE_LEVELS) {
    for (let chain = 0; chain < chains; chain++) {
      const { kept } = pairs[chain >> 1].records[effect];
      const end = Math.min(levels, tile + TILE_LEVELS);
      for (let slot = 0; slot < perChain; slot++) {
        const from = slot * LANES * levels + (chain & 1);
        for (let position = tile; position < end; position++)
          draws[(levelAt[position] * chains + chain) * perChain + slot] = kept[from + LANES * position];
      }
    }
  }
  return draws;
}

/** The 5% quantile of sign · values. Looking only at the values below a guessed bound saves most of the work. */
function lowerQuantile(values: Float32Array, sign: number, bound: number, scratch: Float64Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    scratch[count] = sign * values[i];
    count += Number(sign * values[i] <= bound);
  }
  const position = 0.05 * (values.length - 1);
  if (count < position + 2 && bound < Infinity) return lowerQuantile(values, sign, Infinity, scratch);
  return selectQuantile(scratch.subarray(0, count), position / (count - 1));
}

export function summariseEffects(plan: Plan, effect: number, drawsPerChain: number): Effects {
  const { term, coefficient, unit } = effectsOf(plan.outline)[effect];
  const { mean, sd, essBulk, rhat } = levelMoments(plan, effect, drawsPerChain);
  const { perChain } = keptDraws(plan, drawsPerChain);
  const draws = drawsByLevel(plan, effect, plan.positionOfLevel[term], perChain);
  const kept = plan.settings.chains * perChain;
  const scratch = new Float64Array(kept);
  const tail = (sign: number): Float64Array =>
    mean.map((centre, level) => {
      if (kept < MIN_DRAWS_FOR_QUANTILES) return unit * (centre - sign * NORMAL_Q95 * sd[level]);
      const own = draws.subarray(level * kept, (level + 1) * kept);
      return unit * sign * lowerQuantile(own, sign, sign * centre - 1.4 * sd[level], scratch);
    });
  const summaries = {
    mean: mean.map((value) => unit * value),
    sd: sd.map((value) => unit * value),
    q5: tail(1),
    q95: tail(-1),
    essBulk,
    rhat,
  };
  return { coefficient, summaries, draws, unit };
}
