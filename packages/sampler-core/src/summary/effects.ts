// The posterior of each level, and the joint draws by level. Threads share the work, each taking a slice of the levels.
import { LANES } from '../kernels/kernels.js';
import { selectQuantile } from '../math/selection.js';
import { levelMoments } from '../run/level-moments.js';
import { slotOf, thinning, type EffectSummaries } from '../run/level-record.js';
import type { Plan } from '../run/plan.js';
import { effectsOf } from '../run/trace.js';

export interface Effects {
  coefficient: string;
  summaries: EffectSummaries;
  /** By level, then chain, then kept draw. Multiply by `unit` for the user's units. */
  draws: Float32Array;
  unit: number;
}

/** The share `index` of `count` equal shares of every effect's levels, after a run of `draws` draws a chain. */
export interface LevelSlice {
  draws: number;
  index: number;
  count: number;
}

/** With fewer kept draws than this, the normal approximation gives better quantiles than they do. */
const MIN_DRAWS_FOR_QUANTILES = 200;
const NORMAL_Q95 = 1.6448536269514722;
/** Transposing this many levels at a time stays within the cache. */
const TILE_LEVELS = 16;
/** Fewer draws than this are not worth another thread. */
const DRAWS_PER_SLICE = 500_000;
const MAX_SLICES = 8;

/** The kept draws of a chain are those with an index that is a multiple of `stride`. */
export function keptDraws({ pairs }: Plan, draws: number): { stride: number; perChain: number } {
  const stride = thinning(draws, pairs[0].records.at(0)?.slots ?? Infinity);
  return { stride, perChain: Math.ceil(draws / stride) };
}

export function levelSlices(plan: Plan, draws: number): LevelSlice[] {
  const values = effectsByTerm(plan, draws)
    .flat()
    .reduce((total, effects) => total + effects.draws.length, plan.latentRoom.length);
  const count = Math.min(MAX_SLICES, Math.ceil(values / DRAWS_PER_SLICE));
  return Array.from({ length: count }, (_, index) => ({ draws, index, count }));
}

/** Views of the plan's memory, by term and coefficient. They are complete once every slice has been summarised. */
export function effectsByTerm(plan: Plan, draws: number): Effects[][] {
  const perLevel = plan.settings.chains * keptDraws(plan, draws).perChain;
  const byTerm = plan.outline.terms.map((): Effects[] => []);
  effectsOf(plan.outline).forEach(({ term, coefficient, levels, unit }, effect) => {
    const { summaries, room } = plan.levelResults[effect];
    byTerm[term].push({ coefficient, summaries, draws: room.subarray(0, levels * perLevel), unit });
  });
  return byTerm;
}

/** target[to + draw] = source[from + offsets[draw]] */
function copyDraws(source: Float32Array, from: number, offsets: Int32Array, target: Float32Array, to: number): void {
  for (let draw = 0; draw < offsets.length; draw++) target[to + draw] = source[from + offsets[draw]];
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

function summariseEffect(plan: Plan, effect: number, { draws, index, count }: LevelSlice): void {
  const { term, levels, unit } = effectsOf(plan.outline)[effect];
  const { summaries, room } = plan.levelResults[effect];
  const { chains } = plan.settings;
  const { stride, perChain } = keptDraws(plan, draws);
  const [first, end] = [index, index + 1].map((share) => Math.floor((levels * share) / count));
  const levelAt = new Int32Array(end - first);
  plan.positionOfLevel[term].forEach((position, level) => {
    if (position >= first && position < end) levelAt[position - first] = level;
  });
  const records = plan.pairs.map((pair) => pair.records[effect]);
  const offsets = new Int32Array(perChain).map((_, draw) => slotOf(draw, stride, records[0].slots) * LANES * levels);
  const kept = chains * perChain;
  const scratch = new Float64Array(kept);

  for (let tile = first; tile < end; tile += TILE_LEVELS) {
    const tileEnd = Math.min(end, tile + TILE_LEVELS);
    for (let chain = 0; chain < chains; chain++) {
      for (let position = tile; position < tileEnd; position++) {
        const to = levelAt[position - first] * kept + chain * perChain;
        copyDraws(records[chain >> 1].kept, LANES * position + (chain & 1), offsets, room, to);
      }
    }
    for (let position = tile; position < tileEnd; position++) {
      const level = levelAt[position - first];
      const { mean, sd, essBulk, rhat } = levelMoments(records, position, chains, draws);
      const own = room.subarray(level * kept, (level + 1) * kept);
      const tail = (sign: number): number =>
        kept < MIN_DRAWS_FOR_QUANTILES
          ? mean - sign * NORMAL_Q95 * sd
          : sign * lowerQuantile(own, sign, sign * mean - 1.4 * sd, scratch);
      summaries.mean[level] = unit * mean;
      summaries.sd[level] = unit * sd;
      summaries.q5[level] = unit * tail(1);
      summaries.q95[level] = unit * tail(-1);
      summaries.essBulk[level] = essBulk;
      summaries.rhat[level] = rhat;
    }
  }
}

export function summariseLevels(plan: Plan, slice: LevelSlice): void {
  for (let effect = 0; effect < plan.levelResults.length; effect++) summariseEffect(plan, effect, slice);
}
