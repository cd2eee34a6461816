// What is kept of the levels, which are too many to keep whole: running moments, and a thinned set of joint draws.
import type { Arena } from '../kernels/arena.js';
import { LANES, type Kernels, type Lanes, type Moments } from '../kernels/kernels.js';
import { POPULATION_ROWS } from '../model/covariates/latent-encoding.js';
import type { ModelOutline } from '../model/model.js';

export const BATCH_DRAWS = 8;

/** All draws are kept while they fit in this, and at least `WANTED_DRAWS` of them while they fit in the budget. */
const COMFORTABLE_BYTES = 16 * 2 ** 20;
const WANTED_DRAWS = 1000;
const DEFAULT_DRAW_BUDGET_BYTES = 256 * 2 ** 20;

export interface LevelRecord {
  moments: Moments;
  /** Room for `slots` copies of the levels, in both lanes. Unlike the moments, they are in the order of the labels. */
  kept: Float32Array;
  positionOfLevel: Int32Array;
  slots: number;
  /** (Σa, Σa²) over the levels in the latest draw. */
  latest: Lanes;
}

/** Columns by level, in the user's units. A diagnostic is NaN where it is undefined. */
export interface EffectSummaries {
  mean: Float64Array;
  sd: Float64Array;
  q5: Float64Array;
  q95: Float64Array;
  essBulk: Float64Array;
  rhat: Float64Array;
}

/** Where the records of all pairs are brought together when a run has ended. */
export interface LevelResult {
  summaries: EffectSummaries;
  /** For the kept draws of all chains. */
  room: Float32Array;
  /** For where each kept draw of a chain starts in its record. */
  slotStarts: Int32Array;
}

/** In one draw of a latent term; 0 without one. */
export function latentValues({ terms, encoding: { latent } }: ModelOutline): number {
  return latent
    ? latent.rank * latent.factors.reduce((rows, factor) => rows + terms[factor].levels, POPULATION_ROWS)
    : 0;
}

/** How many joint draws each chain has room for: an even number. */
export function drawSlots(outline: ModelOutline, chains: number, budgetBytes = DEFAULT_DRAW_BUDGET_BYTES): number {
  const effects = outline.terms.reduce((total, { levels, coefficients }) => total + levels * coefficients.length, 0);
  const slotBytes = 4 * chains * (effects + latentValues(outline));
  if (slotBytes === 0) return 0;
  const wanted = Math.max(COMFORTABLE_BYTES / slotBytes, WANTED_DRAWS / chains + 2);
  return 2 * Math.max(1, Math.floor(Math.min(wanted, budgetBytes / slotBytes) / 2));
}

/** Of `draws` draws, those whose index is a multiple of this are kept. It doubles whenever the slots fill up. */
export function thinning(draws: number, slots: number): number {
  let stride = 1;
  while (draws > stride * slots) stride *= 2;
  return stride;
}

/** Where the kept draw of this index lies. When the stride doubles, new draws take the slots of those that it drops. */
export function slotOf(index: number, stride: number, slots: number): number {
  return stride === 1 ? index : slotOf(index < slots / 2 ? 2 * index : 2 * index - slots + 1, stride / 2, slots);
}

/**
 * The slots in the order of their draws, after `draws` draws. Beside the multiples of the stride, they still hold those
 * dropped at its last doubling that no new draw has replaced.
 */
export function filledSlots(draws: number, slots: number): { draw: number; slot: number }[] {
  const stride = thinning(draws, slots);
  return Array.from({ length: Math.min(draws, slots) }, (_, index) => ({
    draw: index * stride < draws ? index * stride : ((2 * index - slots + 1) * stride) / 2,
    slot: slotOf(index, stride, slots),
  })).sort((left, right) => left.draw - right.draw);
}

export function createLevelRecord(arena: Arena, positionOfLevel: Int32Array, slots: number): LevelRecord {
  const levels = positionOfLevel.length;
  const sums = (): Lanes => arena.lanes(levels);
  return {
    moments: {
      batch: sums(),
      previous: sums(),
      sums: sums(),
      squares: sums(),
      batchSquares: sums(),
      stepSquares: sums(),
    },
    kept: arena.uninitialisedFloats(slots * LANES * levels),
    positionOfLevel,
    slots,
    latest: arena.lanes(2),
  };
}

export function createLevelResult(arena: Arena, levels: number, chains: number, slots: number): LevelResult {
  const column = (): Float64Array => arena.doubles(levels);
  return {
    summaries: { mean: column(), sd: column(), q5: column(), q95: column(), essBulk: column(), rhat: column() },
    room: arena.uninitialisedFloats(levels * chains * slots),
    slotStarts: arena.uninitialisedIntegers(slots),
  };
}

/** Draw 0 starts the record afresh. */
export function recordLevels(kernels: Kernels, record: LevelRecord, effects: Lanes, draw: number): void {
  const { moments, kept, positionOfLevel, slots } = record;
  if (draw === 0) for (const sums of Object.values(moments) as Lanes[]) sums.fill(0);
  kernels.accumulate(effects, moments, record.latest);
  if ((draw + 1) % BATCH_DRAWS === 0) kernels.closeBatch(moments, draw < BATCH_DRAWS);

  const stride = thinning(draw + 1, slots);
  if (draw % stride === 0)
    kernels.narrowPicked(positionOfLevel, effects, kept, slotOf(draw / stride, stride, slots) * effects.length);
}
