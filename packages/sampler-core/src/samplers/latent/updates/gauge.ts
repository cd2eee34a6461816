// The draws that leave every row's η as it is. Given the other side, the rows pin a side's vectors down, so without these
// the means, the scales and the axes would only creep. They work on second moments, and end in one map of the vectors.
import { LANES } from '../../../kernels/kernels.js';
import { symmetricEntry } from '../../../math/packed.js';
import { addMultiple, dot } from '../../../math/vectors.js';
import { drawGamma } from '../../../random/random.js';
import { locationValue } from '../../shared/locations.js';
import { addProjections, type Chain, type FixedIntercept } from '../chain.js';
import { logScalesPrior } from './scales-prior.js';

/** One side in one lane. Its vectors become map · (U − origin + mean), and its intercepts a + slopes · (U − origin). */
interface Frame {
  levels: number;
  hasMean: boolean;
  mean: Float64Array;
  origin: Float64Array;
  map: Float64Array[];
  slopes: Float64Array;
  /** Sums over the levels of products of (1, U, a), by row and column. */
  moment(r: number, c: number): number;
  /** Σ u uᵀ, to which m mᵀ is added once the means are drawn. */
  squares: Float64Array[];
}

function framesOf({ design, state }: Chain, side: number): Frame[] {
  const { rank } = design;
  const [{ levels, hasMean }, { moments, mean }] = [design.sides[side], state.sides[side]];
  const vector = (): Float64Array => new Float64Array(rank);
  return Array.from({ length: LANES }, (_, lane) => ({
    levels,
    hasMean,
    mean: vector().map((_, k) => mean[LANES * k + lane]),
    origin: vector(),
    map: Array.from({ length: rank }, (_, k) => vector().fill(1, k, k + 1)),
    slopes: vector(),
    moment: (r, c) => moments[LANES * symmetricEntry(r, c) + lane],
    squares: Array.from({ length: rank }, vector),
  }));
}

class Gauge {
  constructor(
    private readonly chain: Chain,
    private readonly lane: number,
    private readonly frames: readonly Frame[],
  ) {}

  /** m given U. It changes the term by a constant, which the model's intercept makes up for. */
  drawMeans({ values, thresholds, locations }: FixedIntercept): void {
    const { lane, frames } = this;
    let [precision, pull] = [0, 0];
    for (const location of locations) {
      const weight = location.precision * location.row[0];
      precision += weight * location.row[0];
      if (weight) pull -= weight * (locationValue(location, values, thresholds, lane) - location.mean);
    }
    frames.forEach((frame, side) => {
      const { levels, mean } = frame;
      for (let k = 0; frame.hasMean && k < mean.length; k++) {
        const rate = this.scale(k) * frames[1 - side].mean[k];
        const own = frame.moment(k + 1, 0) - (levels + 1) * mean[k];
        const step = this.normal(own + rate * pull, levels + 1 + rate * rate * precision);
        mean[k] += step;
        values[lane] += rate * step;
        pull -= precision * rate * step;
      }
    });
  }

  centre(): void {
    for (const frame of this.frames) {
      const { levels, mean, squares } = frame;
      frame.origin.set(mean);
      squares.forEach((row, k) => {
        for (let l = 0; l < row.length; l++) {
          const shift = mean[k] * (levels * mean[l] - frame.moment(l + 1, 0)) - mean[l] * frame.moment(k + 1, 0);
          row[l] = frame.moment(k + 1, l + 1) + shift;
        }
      });
    }
  }

  /** The other side's mean n, with v and the reported intercepts held: a regression of those intercepts on u. */
  drawLean(side: number): void {
    const [frame, other] = [this.frames[side], this.frames[1 - side]];
    const precision = this.chain.intercepts[side]?.scale.precision[this.lane];
    if (!other.hasMean || precision === undefined) return;
    const last = frame.origin.length + 1;
    const crosses = frame.origin.map((origin, k) => frame.moment(last, k + 1) - origin * frame.moment(last, 0));
    frame.squares.forEach((row, k) => {
      const scale = this.scale(k);
      const step = this.normal(precision * scale * crosses[k] - other.mean[k], 1 + precision * scale ** 2 * row[k]);
      other.mean[k] += step;
      frame.slopes[k] = -scale * step;
      addMultiple(crosses, frame.slopes[k], row);
    });
  }

  countMeans(): void {
    for (const { squares, mean } of this.frames) squares.forEach((row, k) => addMultiple(row, mean[k], mean));
  }

  /** λ_k given λ_k U_k, proposed as if its prior were flat in the logarithm. */
  drawScales({ levels, hasMean, squares, map }: Frame): void {
    const { chain, lane } = this;
    const { scales } = chain.state;
    squares.forEach((row, k) => {
      const ratio = Math.sqrt(row[k] / (2 * drawGamma(chain.random, lane, (levels + Number(hasMean)) / 2)));
      const [scale, before] = [this.scale(k), logScalesPrior(chain, lane)];
      scales[LANES * k + lane] *= ratio;
      const gain = logScalesPrior(chain, lane) - before + Math.log(ratio);
      if (Math.log(chain.random.uniform(lane)) < gain) addCoordinate({ squares, map }, k, 1 / ratio - 1, k);
      else scales[LANES * k + lane] = scale;
    });
  }

  /** U_k += t U_l and λ_l V_l −= t λ_k V_k, which is Gaussian in t. Together these turn the axes any way. */
  drawShears(): void {
    const [left, right] = this.frames;
    for (let k = 0; k < left.map.length; k++) {
      for (let l = 0; l < left.map.length; l++) {
        if (l === k) continue;
        const ratio = this.scale(k) / this.scale(l);
        const pull = ratio * right.squares[k][l] - left.squares[k][l];
        const step = this.normal(pull, left.squares[l][l] + ratio * ratio * right.squares[k][k]);
        addCoordinate(left, k, step, l);
        addCoordinate(right, l, -step * ratio, k);
      }
    }
  }

  private scale(k: number): number {
    return this.chain.state.scales[LANES * k + this.lane];
  }

  private normal(pull: number, precision: number): number {
    return pull / precision + this.chain.random.normal(this.lane) / Math.sqrt(precision);
  }
}

/** Coordinate k of every vector gains `factor` times its coordinate l. */
function addCoordinate({ squares, map }: Pick<Frame, 'squares' | 'map'>, k: number, factor: number, l: number): void {
  addMultiple(map[k], factor, map[l]);
  addMultiple(squares[k], factor, squares[l]);
  for (const row of squares) row[k] += factor * row[l];
}

function applyFrames(chain: Chain, side: number, frames: readonly Frame[]): void {
  const { design, state, kernels, intercepts } = chain;
  const { vectors, mean } = state.sides[side];
  const effects = intercepts[side]?.effects;
  const inLanes = (field: 'slopes' | 'origin'): Float64Array => mean.map((_, i) => frames[i & 1][field][i >> 1]);
  if (effects) addProjections(chain, side, inLanes('slopes'), inLanes('origin'), effects, effects);

  frames.forEach((frame, lane) =>
    frame.map.forEach((row, k) => {
      const first = LANES * (design.rank + 1) * k + lane;
      mean[LANES * k + lane] = dot(row, frame.mean);
      state.matrix[first] = mean[LANES * k + lane] - dot(row, frame.origin);
      row.forEach((value, l) => (state.matrix[first + LANES * (l + 1)] = value));
    }),
  );
  kernels.affine(design.rank, state.matrix, vectors, state.published);
  vectors.set(state.published.subarray(0, vectors.length));
}

export function drawGauge(chain: Chain, intercept: FixedIntercept | null): void {
  const sides = chain.design.sides.map((_, side) => framesOf(chain, side));
  for (let lane = 0; lane < LANES; lane++) {
    const frames = sides.map((own) => own[lane]);
    const gauge = new Gauge(chain, lane, frames);
    if (intercept) gauge.drawMeans(intercept);
    gauge.centre();
    frames.forEach((_, side) => gauge.drawLean(side));
    gauge.countMeans();
    for (const frame of frames) gauge.drawScales(frame);
    gauge.drawShears();
  }
  sides.forEach((frames, side) => applyFrames(chain, side, frames));
}
