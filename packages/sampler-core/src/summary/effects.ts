// The posterior of each level, and the joint draws by level. Threads share the work, each taking a slice of the levels.
import { LANES, type Kernels } from '../kernels/kernels.js';
import { simdKernels } from '../kernels/simd.js';
import { cutAt } from '../math/passes.js';
import { levelMoments } from '../run/level-moments.js';
import {
  filledSlots,
  thinning,
  type EffectSummaries,
  type LevelRecord,
  type LevelResult,
} from '../run/level-record.js';
import type { Plan } from '../run/plan.js';
import { effectsOf } from '../run/trace.js';
import { tailQuantile } from './tail-quantile.js';
import type { KeptDraws } from './kept-draws.js';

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

/** Fewer draws than this are not worth another thread. */
const DRAWS_PER_SLICE = 800_000;
const MAX_SLICES = 16;

/** A latent term's means rest on the kept draws alone, so it keeps all that the slots hold, however they are spaced. */
export function keptDraws({ outline, pairs }: Plan, draws: number): KeptDraws {
  const slots = pairs[0].records.at(0)?.slots ?? Infinity;
  const stride = thinning(draws, slots);
  if (!outline.encoding.latent || stride === 1) return { stride, perChain: Math.ceil(draws / stride) };
  return { stride, perChain: slots, indices: filledSlots(draws, slots).map(({ draw }) => draw) };
}

/** The slot of each of a chain's kept draws. */
export function keptSlots(plan: Plan, draws: number): number[] {
  const { stride, indices } = keptDraws(plan, draws);
  const filled = filledSlots(draws, plan.pairs[0].records[0].slots);
  return filled.filter(({ draw }) => indices || draw % stride === 0).map(({ slot }) => slot);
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

/** The first of a slice's levels. Given `count` as its index, the end of the last. */
function firstLevel(levels: number, { index, count }: Pick<LevelSlice, 'index' | 'count'>): number {
  return cutAt(levels, index, count);
}

/** Where a slice's part of `draws` starts. */
export function firstDraw({ draws, summaries: { mean } }: Effects, slice: LevelSlice): number {
  return (firstLevel(mean.length, slice) * draws.length) / mean.length;
}

/** What the levels of one effect share. */
interface EffectWork extends Pick<LevelResult, 'summaries' | 'room'> {
  records: LevelRecord[];
  /** Where each kept draw of a chain starts in its record. */
  offsets: Int32Array;
  chains: number;
  draws: number;
  unit: number;
}

function gatherDraws(kernels: Kernels, { room, records, offsets, chains }: EffectWork, level: number): Float32Array {
  const perChain = offsets.length;
  const own = room.subarray(level * chains * perChain, (level + 1) * chains * perChain);
  for (let chain = 0; chain < chains; chain += LANES) {
    const second = chain + 1 < chains ? own.subarray((chain + 1) * perChain) : null;
    kernels.splitLanes(records[chain >> 1].kept, LANES * level, offsets, own.subarray(chain * perChain), second);
  }
  return own;
}

function summariseLevel(kernels: Kernels, work: EffectWork, level: number): void {
  const { summaries, records, unit } = work;
  const own = gatherDraws(kernels, work, level);
  const { mean, sd, essBulk, rhat } = levelMoments(records, records[0].positionOfLevel[level], work.chains, work.draws);
  summaries.mean[level] = unit * mean;
  summaries.sd[level] = unit * sd;
  summaries.q5[level] = unit * tailQuantile(kernels, own, -1, mean, sd);
  summaries.q95[level] = unit * tailQuantile(kernels, own, 1, mean, sd);
  summaries.essBulk[level] = essBulk;
  summaries.rhat[level] = rhat;
}

/** The loop has a function to itself, which keeps what the compiler optimises small. */
function summariseRange(kernels: Kernels, work: EffectWork, first: number, end: number): void {
  for (let level = first; level < end; level++) summariseLevel(kernels, work, level);
}

function summariseEffect(plan: Plan, kernels: Kernels, effect: number, { draws, index, count }: LevelSlice): void {
  const { levels, unit } = effectsOf(plan.outline)[effect];
  const { summaries, room, slotStarts } = plan.levelResults[effect];
  const starts = keptSlots(plan, draws).map((slot) => slot * LANES * levels);
  const [first, end] = [index, index + 1].map((own) => firstLevel(levels, { index: own, count }));
  const records = plan.pairs.map((pair) => pair.records[effect]);
  // Every slice writes the same numbers here.
  const offsets = slotStarts.subarray(0, starts.length);
  offsets.set(starts);
  const work = { summaries, room, records, offsets, chains: plan.settings.chains, draws, unit };
  summariseRange(kernels, work, first, end);
}

export function summariseLevels(plan: Plan, slice: LevelSlice): void {
  const kernels = simdKernels(plan.memory);
  for (let effect = 0; effect < plan.levelResults.length; effect++) summariseEffect(plan, kernels, effect, slice);
}
