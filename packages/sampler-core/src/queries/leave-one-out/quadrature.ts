// Integrals over the whole line of one smooth hump after another, each much like the last.

/** A node this far below the highest, in logs, ends the walk. */
const DEPTH = 9;
const MAX_NODES = 300;
const MAX_TRIES = 30;
/** The error falls exponentially with 1/step. Where every other node alone is this near, all are within about 0.1%. */
const MAX_DISCREPANCY = 0.05;
/** A hump can fall evenly between two nodes, so none may hold more than this share of the sum. */
const MAX_SHARE = 0.45;
const FINE_SHARE = 0.25;

/** The trapezoid rule, walking outwards from 0. It needs no mode, and follows a skewed or heavy tail. */
export class LineIntegral {
  private readonly values = new Float64Array(MAX_NODES);
  private readonly parities = new Uint8Array(MAX_NODES);
  /** In units of the caller's guess at the hump's standard deviation. It is learnt as the integrals go by. */
  private step = 1;

  constructor(private readonly logIntegrand: (t: number) => number) {}

  reset(): void {
    this.step = 1;
  }

  /** The log of the integral, or NaN if no step will do. */
  logIntegral(width: number): number {
    const { values, parities } = this;
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const step = this.step * width;
      const nodes = this.walk(step);
      if (nodes === MAX_NODES) break;
      let [highest, total, odd] = [-Infinity, 0, 0];
      for (let node = 0; node < nodes; node++) if (values[node] > highest) highest = values[node];
      for (let node = 0; node < nodes; node++) {
        const height = Math.exp(values[node] - highest);
        total += height;
        odd += parities[node] * height;
      }
      const discrepancy = Math.abs(1 - (2 * odd) / total);
      if (discrepancy <= MAX_DISCREPANCY && total * MAX_SHARE >= 1) {
        if (discrepancy < MAX_DISCREPANCY / 20 && total * FINE_SHARE > 1) this.step *= 1.15;
        return highest + Math.log(total * step);
      }
      this.step *= 0.7;
    }
    this.reset();
    return NaN;
  }

  /** Returns the number of nodes. */
  private walk(step: number): number {
    const { values, parities } = this;
    let highest = (values[0] = this.logIntegrand(0));
    let nodes = 1;
    for (let side = 1; side >= -1; side -= 2) {
      for (let index = 1; nodes < MAX_NODES; index++) {
        const value = this.logIntegrand(side * index * step);
        parities[nodes] = index & 1;
        values[nodes++] = value;
        if (value > highest) highest = value;
        if (!(value > highest - DEPTH)) break;
      }
    }
    return nodes;
  }
}
