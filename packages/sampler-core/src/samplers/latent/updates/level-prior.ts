// Under a link a level is drawn as x = (the step of its intercept, λ ∘ U), which multiplies (1, V) in each of its rows.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import type { Chain } from '../chain.js';

/** The precision that keeps an intercept where it is. */
const PINNED = 1e200;

/** One level at a time: where x stands, and its prior, whose precisions are `ridge`. */
export class LevelPrior {
  readonly point: Lanes;
  readonly centre: Lanes;
  readonly ridge: Lanes;
  private readonly vectors: Lanes;
  private readonly effects: Lanes | undefined;

  constructor(
    private readonly chain: Chain,
    side: number,
  ) {
    const { scales, sides } = chain.state;
    const ridge = (this.ridge = new Float64Array(LANES + scales.length));
    const intercepts = chain.intercepts[side];
    [this.vectors, this.effects] = [sides[side].vectors, intercepts?.effects];
    [this.point, this.centre] = [new Float64Array(ridge.length), new Float64Array(ridge.length)];
    for (let lane = 0; lane < LANES; lane++) ridge[lane] = intercepts ? intercepts.scale.precision[lane] : PINNED;
    for (let i = 0; i < scales.length; i++) {
      ridge[LANES + i] = 1 / scales[i] ** 2;
      this.centre[LANES + i] = scales[i] * sides[side].mean[i];
    }
  }

  open(level: number): void {
    const { point, centre, vectors, effects } = this;
    const { scales } = this.chain.state;
    for (let lane = 0; lane < LANES; lane++) {
      point[lane] = 0;
      centre[lane] = effects ? -effects[LANES * level + lane] : 0;
    }
    for (let i = 0, first = level * scales.length; i < scales.length; i++)
      point[LANES + i] = scales[i] * vectors[first + i];
  }

  /** Gives the level its `point`, and leaves (1, U) in `standardised`. */
  close(level: number, standardised: Lanes): void {
    const { point, vectors, effects } = this;
    const { scales } = this.chain.state;
    for (let lane = 0; effects && lane < LANES; lane++) effects[LANES * level + lane] += point[lane];
    for (let i = 0, first = level * scales.length; i < scales.length; i++)
      standardised[LANES + i] = vectors[first + i] = point[LANES + i] / scales[i];
  }
}
