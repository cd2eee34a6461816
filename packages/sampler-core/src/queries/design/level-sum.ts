// Adds up the draws of many effects, four in each pass over the total.
import type { CoefficientDraws } from '../joint-draws.js';

const BATCH = 4;

export class LevelSum {
  private readonly sources: Float32Array[] = [];
  private readonly starts = new Uint32Array(BATCH);
  private readonly weights = new Float64Array(BATCH);
  private held = 0;

  /** `target` is whole only after `finish`. */
  add({ draws, unit }: CoefficientDraws, level: number, weight: number, target: Float64Array): void {
    this.sources[this.held] = draws;
    this.starts[this.held] = level * target.length;
    this.weights[this.held] = unit * weight;
    if (++this.held === BATCH) this.addBatch(target);
  }

  finish(target: Float64Array): void {
    while (this.held > 0) {
      const index = --this.held;
      const [source, start, weight] = [this.sources[index], this.starts[index], this.weights[index]];
      for (let draw = 0; draw < target.length; draw++) target[draw] += weight * source[start + draw];
    }
  }

  private addBatch(target: Float64Array): void {
    const { sources, starts, weights } = this;
    const [a, b, c, d] = [sources[0], sources[1], sources[2], sources[3]];
    const [i, j, k, l] = [starts[0], starts[1], starts[2], starts[3]];
    const [p, q, r, s] = [weights[0], weights[1], weights[2], weights[3]];
    for (let draw = 0; draw < target.length; draw++)
      target[draw] += p * a[i + draw] + q * b[j + draw] + (r * c[k + draw] + s * d[l + draw]);
    this.held = 0;
  }
}
