// Keeps each pattern's part of η, or the exp of it, in step with the fixed effects and the thresholds.
import { LANES, type Kernels } from '../../../kernels/kernels.js';
import type { Singles } from '../../../kernels/singles.js';
import type { Design } from '../design/design.js';
import type { State } from '../state.js';

/** The intercept is left out, so that its many moves cost nothing here. */
export class PatternValues {
  /** Rises whenever the values change. */
  version = 0;
  private scale: 'none' | 'linear' | 'exponential' = 'none';
  private extent = 0;
  private singles = { version: -1, extent: 0 };
  private readonly known: Float64Array;

  constructor(
    private readonly design: Design,
    private readonly state: State,
    private readonly kernels: Kernels,
  ) {
    this.known = new Float64Array(LANES * (design.fixed.width + design.thresholds));
  }

  asLinear(): void {
    if (this.hasMoved() || this.scale !== 'linear') this.compute();
  }

  /** Returns the greatest magnitude of an exponent. */
  asExponential(): number {
    if (this.hasMoved() || this.scale === 'none') this.compute();
    if (this.scale === 'linear') {
      const { values } = this.state.patterns;
      this.extent = this.kernels.exponentiate(values, null, values);
      this.scale = 'exponential';
    }
    return this.extent;
  }

  /** The same in single precision. `target` must be the same each time. */
  asSingles(target: Singles): number {
    if (this.hasMoved() || this.scale === 'none') this.compute();
    if (this.singles.version !== this.version) {
      this.asLinear();
      const extent = this.kernels.exponentiateSingles(this.state.patterns.values, null, target);
      this.singles = { version: this.version, extent };
    }
    return this.singles.extent;
  }

  private hasMoved(): boolean {
    const { design, state, known } = this;
    const end = LANES * design.fixed.width;
    let hasMoved = false;
    for (let i = design.fixed.hasIntercept ? LANES : 0; i < known.length; i++) {
      const value = i < end ? state.fixed.values[i] : (state.thresholds?.values[i - end] ?? 0);
      hasMoved ||= value !== known[i];
      known[i] = value;
    }
    return hasMoved;
  }

  private compute(): void {
    const { design, state, kernels } = this;
    const { terms, offset, thresholds } = design.patterns;
    const { values } = state.patterns;
    kernels.fillFrom(null, values);
    if (offset) kernels.addTerm(offset, 0, state.one, values, values);
    for (let term = Number(design.fixed.hasIntercept); term < terms.length; term++)
      kernels.addTerm(terms[term], 0, state.fixed.values, values, values);
    if (thresholds && state.thresholds) kernels.addTerm(thresholds, 0, state.thresholds.negated, values, values);
    this.scale = 'linear';
    this.version++;
  }
}
