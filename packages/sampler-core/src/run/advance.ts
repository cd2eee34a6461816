// Runs one pair of chains for some sweeps. How a run is cut into stretches has no effect on its numbers.
import { LANES, type Kernels } from '../kernels/kernels.js';
import { helpKernels, simdKernels } from '../kernels/simd.js';
import { randomFrom } from '../random/random.js';
import { openSampler } from '../samplers/engines.js';
import type { Sampler } from '../samplers/sampler.js';
import { recordLatent } from './latent-record.js';
import { placeVectors } from './latent-start.js';
import { recordLevels } from './level-record.js';
import type { Plan } from './plan.js';
import { traceLayout } from './trace.js';
import { covarianceShears, shearsOf, uncentreCovariances, uncentreEffects } from './user-terms.js';
import { placeNearEarlierFit } from './warm-start.js';

export interface Stretch {
  pair: number;
  /** Counted from the start of warm-up. */
  firstSweep: number;
  sweeps: number;
  /** The number of the first draw that it records, or null in warm-up. */
  firstDraw: number | null;
}

/** Other threads may help through `board`. */
export function kernelsOf({ memory, pairs }: Plan, { pair }: Stretch, board?: SharedArrayBuffer): Kernels {
  const room = pairs[pair].crewRoom;
  return simdKernels(memory, room ? { room, board } : undefined);
}

/** Helps the thread that runs a pair with this board, until it is closed. */
export function helpPair({ memory, layout, pairs }: Plan, pair: number, board: SharedArrayBuffer): void {
  helpKernels(memory, board, (kernels) => {
    let sampler: Sampler | undefined;
    const open = (): Sampler => openSampler(layout, pair, kernels, randomFrom(kernels, pairs[pair].stream));
    return (part, values) => (sampler ??= open()).runPart?.(part, values);
  });
}

/** Returns the traced quantities in standard units, by quantity, then lane, then draw. */
export function advance(plan: Plan, stretch: Stretch, kernels: Kernels = kernelsOf(plan, stretch)): Float64Array {
  const { pair, firstSweep, sweeps, firstDraw } = stretch;
  const { stream, records, userEffects, latentRecord, warmVectors } = plan.pairs[pair];
  const random = randomFrom(kernels, stream);
  const sampler = openSampler(plan.layout, pair, kernels, random);
  if (firstSweep === 0) {
    sampler.start(() => {
      placeNearEarlierFit(sampler, plan.warmStart, random);
      placeVectors(sampler, warmVectors);
    });
  }

  if (firstDraw === null) {
    for (let sweep = firstSweep; sweep < firstSweep + sweeps; sweep++)
      sampler.sweep(sweep < plan.cost.adaptationSweeps ? sweep : null);
    return new Float64Array(0);
  }

  const { averages, spreads, variances, probes, quantities } = traceLayout(plan.outline);
  const trace = new Float64Array(quantities * LANES * sweeps);
  const latest = new Float64Array(quantities);
  const [latestVariances, latestProbes] = [latest.subarray(variances, probes), latest.subarray(probes)];
  const [shears, ofCovariances] = [shearsOf(plan.outline), covarianceShears(plan.outline)];
  const effects = userEffects.map((levels, effect) => levels ?? sampler.effects[effect]);
  for (let draw = 0; draw < sweeps; draw++) {
    sampler.sweep(null);
    uncentreEffects(kernels, shears, sampler.effects, effects);
    for (let effect = 0; effect < records.length; effect++)
      recordLevels(kernels, records[effect], effects[effect], firstDraw + draw);
    if (sampler.latent) recordLatent(kernels, latentRecord, sampler.latent.publish, firstDraw + draw);
    for (let lane = 0; lane < LANES; lane++) {
      sampler.read(lane, latest, latestVariances);
      sampler.latent?.readProbes(lane, latestProbes);
      uncentreCovariances(ofCovariances, latest);
      for (let effect = 0; effect < records.length; effect++) {
        const levels = effects[effect].length / LANES;
        const average = (latest[averages + effect] = records[effect].latest[lane] / levels);
        const squares = records[effect].latest[LANES + lane] - levels * average * average;
        latest[spreads + effect] = levels > 1 ? Math.sqrt(Math.max(0, squares) / (levels - 1)) : 0;
      }
      for (let quantity = 0; quantity < quantities; quantity++)
        trace[(quantity * LANES + lane) * sweeps + draw] = latest[quantity];
    }
  }
  return trace;
}
