// Notes each draw of a stretch: the levels in their records, and the few traced quantities in full.
import { LANES, type Kernels, type Lanes } from '../kernels/kernels.js';
import type { Sampler } from '../samplers/sampler.js';
import { recordLatent } from './latent-record.js';
import { recordLevels } from './level-record.js';
import type { ChainPair, Plan } from './plan.js';
import { traceLayout, type TraceLayout } from './trace.js';
import { covarianceShears, shearsOf, uncentreCovariances, uncentreEffects } from './user-terms.js';

export class Recorder {
  /** In standard units, by quantity, then lane, then draw. */
  readonly trace: Float64Array;
  private readonly layout: TraceLayout;
  /** The quantities of one lane's latest draw, and two parts of them. */
  private readonly latest: Float64Array;
  private readonly variances: Float64Array;
  private readonly probes: Float64Array;
  private readonly shears: ReturnType<typeof shearsOf>;
  private readonly covarianceShears: ReturnType<typeof covarianceShears>;
  /** In the user's terms. */
  private readonly effects: Lanes[];

  constructor(
    { outline }: Plan,
    private readonly pair: ChainPair,
    private readonly sampler: Sampler,
    private readonly kernels: Kernels,
    private readonly firstDraw: number,
    private readonly draws: number,
  ) {
    const { variances, probes, quantities } = (this.layout = traceLayout(outline));
    this.trace = new Float64Array(quantities * LANES * draws);
    this.latest = new Float64Array(quantities);
    this.variances = this.latest.subarray(variances, probes);
    this.probes = this.latest.subarray(probes);
    this.shears = shearsOf(outline);
    this.covarianceShears = covarianceShears(outline);
    this.effects = pair.userEffects.map((levels, effect) => levels ?? sampler.effects[effect]);
  }

  /** `draw` counts from the start of the stretch. */
  record(draw: number): void {
    const { kernels, sampler, effects, pair } = this;
    uncentreEffects(kernels, this.shears, sampler.effects, effects);
    for (let effect = 0; effect < effects.length; effect++)
      recordLevels(kernels, pair.records[effect], effects[effect], this.firstDraw + draw);
    if (sampler.latent) recordLatent(kernels, pair.latentRecord, sampler.latent.publish, this.firstDraw + draw);
    for (let lane = 0; lane < LANES; lane++) {
      sampler.read(lane, this.latest, this.variances);
      sampler.latent?.readProbes(lane, this.probes);
      uncentreCovariances(this.covarianceShears, this.latest);
      this.traceLane(lane, draw);
    }
  }

  private traceLane(lane: number, draw: number): void {
    const { latest, effects, trace, draws } = this;
    const { averages, spreads } = this.layout;
    for (let effect = 0; effect < effects.length; effect++) {
      const [sums, levels] = [this.pair.records[effect].latest, effects[effect].length / LANES];
      const average = (latest[averages + effect] = sums[lane] / levels);
      const squares = sums[LANES + lane] - levels * average * average;
      latest[spreads + effect] = levels > 1 ? Math.sqrt(Math.max(0, squares) / (levels - 1)) : 0;
    }
    for (let quantity = 0; quantity < latest.length; quantity++)
      trace[(quantity * LANES + lane) * draws + draw] = latest[quantity];
  }
}
