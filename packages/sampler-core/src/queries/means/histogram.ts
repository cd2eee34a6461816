// Many rows that every setting moves alike, as a histogram of their linear predictors in each draw. A setting then costs
// as much as the histogram has points, however many rows there are.
//
// It is built as averages.ts builds an average. Each row stands first as a chord of the expected response, which is
// weights on a few points, and these add up exactly. A sample then trades its rows' chords for their true places.
import { bucketRows } from '../../math/buckets.js';
import { picked } from '../../math/coded.js';
import type { DesignPredictor } from '../design/design-predictor.js';
import type { RowWorkspace } from '../row-workspace.js';
import { chancesOf, sampleWindows, type SampleWindow } from './sample.js';

/** A value between points is shared among four by cubic interpolation, which misses an exponential by 6 parts in a million. */
const POINTS_PER_UNIT = 8;
/** Rows within a band of this many points have slopes in a fixed ratio, since each band reads the levels' draws anew. */
const BAND = 12;
const MAX_STEEPNESS = 3;
/** In typical standard deviations of a row, to either side of the rows' centres. */
const MARGIN = 3;

export interface Grid {
  /** The linear predictor at point 0. */
  origin: number;
  points: number;
  /** Half a chord, in points. */
  reach: number;
}

/** For rows with these posterior means, and a typical standard deviation of `spread`. */
export function gridFor(centres: Float64Array, spread: number): Grid {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < centres.length; i++) {
    if (centres[i] < least) least = centres[i];
    if (centres[i] > greatest) greatest = centres[i];
  }
  const reach = Math.max(1, Math.round(spread * POINTS_PER_UNIT));
  const margin = BAND + MARGIN * reach;
  const points = Math.ceil((greatest - least) * POINTS_PER_UNIT) + 2 * margin + 1;
  return { origin: least - margin / POINTS_PER_UNIT, points, reach };
}

function middleOfBand(band: number): number {
  return BAND * band + (BAND >> 1);
}

/** A sampled value that lies off the grid. */
interface Stray {
  draw: number;
  predictor: number;
  weight: number;
  half: number;
}

export class Histogram {
  private readonly count: number;
  /** The point nearest to each row's centre. */
  private readonly nearest: Int32Array;
  /** By point: the slope there, over that of its band. */
  private readonly steepness: Float64Array;
  private readonly chances: Float64Array;
  /** By point and then draw: the weights of all chords, and what the even and the odd stretches of a sample add. */
  private readonly chords: Float64Array;
  private readonly halves: Float64Array[];
  private strays: Stray[] = [];
  private size = 0;

  /** `slopeAt` is that of the expected response under a typical setting. It only affects the noise. */
  constructor(
    private readonly workspace: RowWorkspace,
    private readonly predictor: DesignPredictor,
    private readonly grid: Grid,
    private readonly members: { rows: Int32Array; weights: Float64Array; centres: Float64Array },
    slopeAt: (predictor: number) => number,
  ) {
    const { centres } = members;
    this.count = workspace.row.predictor.length;
    this.nearest = new Int32Array(centres.length);
    for (let i = 0; i < centres.length; i++) this.nearest[i] = (centres[i] - grid.origin) * POINTS_PER_UNIT + 0.5;
    [this.chords, ...this.halves] = Array.from({ length: 3 }, () => new Float64Array(grid.points * this.count));
    const atPoints = Float64Array.from({ length: grid.points }, (_, point) => slopeAt(this.predictorAt(point)));
    this.steepness = atPoints.map((slope, point) =>
      Math.min(MAX_STEEPNESS, Math.abs(slope / slopeAt(this.predictorAt(middleOfBand(Math.floor(point / BAND))))) || 1),
    );
    const slopes = new Float64Array(centres.length);
    for (let i = 0; i < slopes.length; i++) slopes[i] = atPoints[this.nearest[i]];
    this.chances = chancesOf(members.weights, slopes);
    this.addHeights();
    this.addSlopes();
  }

  /** With each row moved by the draws of `shift`, from a sample of an even `size`. `trials` is the size of every row. */
  average(shift: Float64Array, trials: number, size: number): { draws: Float64Array; noise: Float64Array } {
    if (size !== this.size) this.sample(size);
    const { workspace, chords, count } = this;
    const { row, predictive } = workspace;
    const [even, odd] = this.halves;
    const [draws, noise] = [new Float64Array(count), new Float64Array(count)];
    row.size = trials;
    for (let point = 0; point < this.grid.points; point++) {
      for (let draw = 0, i = point * count; draw < count; draw++, i++) {
        if (chords[i] === 0 && even[i] === 0 && odd[i] === 0) continue;
        row.predictor[draw] = this.predictorAt(point) + shift[draw];
        const expected = predictive.mean(row, draw);
        draws[draw] += (chords[i] + even[i] + odd[i]) * expected;
        noise[draw] += (even[i] - odd[i]) * expected;
      }
    }
    for (const { draw, predictor, weight, half } of this.strays) {
      row.predictor[draw] = predictor + shift[draw];
      const part = weight * predictive.mean(row, draw);
      draws[draw] += part;
      noise[draw] += half ? -part : part;
    }
    return { draws, noise };
  }

  private predictorAt(point: number): number {
    return this.grid.origin + point / POINTS_PER_UNIT;
  }

  /** A chord's height is the mean of its ends. */
  private addHeights(): void {
    const { chords, count, nearest } = this;
    const [{ points, reach }, { weights }] = [this.grid, this.members];
    const totals = new Float64Array(points);
    for (let i = 0; i < nearest.length; i++) totals[nearest[i]] += weights[i];
    for (let point = 0; point < points; point++) {
      const ends = (totals[point - reach] ?? 0) + (totals[point + reach] ?? 0);
      chords.fill(ends / 2, point * count, (point + 1) * count);
    }
  }

  /** Its slope is the difference between the ends of its band's chord, and counts by the row's distance from its point. */
  private addSlopes(): void {
    const { chords, count, nearest } = this;
    const [{ points, reach }, { rows, weights }] = [this.grid, this.members];
    const bands = new Int32Array(nearest.length);
    for (let i = 0; i < bands.length; i++) bands[i] = nearest[i] / BAND;
    const { starts, rows: order } = bucketRows(bands, Math.ceil(points / BAND));
    for (let band = 0; band + 1 < starts.length; band++) {
      const places = order.subarray(starts[band], starts[band + 1]);
      if (places.length === 0) continue;
      const own = new Float64Array(places.length);
      let atPoints = 0;
      for (let i = 0; i < places.length; i++) {
        own[i] = weights[places[i]] * this.steepness[nearest[places[i]]];
        atPoints += own[i] * this.predictorAt(nearest[places[i]]);
      }
      const distances = new Float64Array(count).fill(-atPoints);
      this.predictor.addSum(picked(rows, places), own, distances);
      for (let draw = 0; draw < count; draw++) {
        const tilt = (distances[draw] * POINTS_PER_UNIT) / (2 * reach);
        chords[(middleOfBand(band) + reach) * count + draw] += tilt;
        chords[(middleOfBand(band) - reach) * count + draw] -= tilt;
      }
    }
  }

  private sample(size: number): void {
    for (const half of this.halves) half.fill(0);
    [this.strays, this.size] = [[], size];
    const windows = sampleWindows(this.chances, size, this.count);
    const predictors = new Float64Array(size * windows[0].width);
    for (const window of windows) {
      const { places, from, width } = window;
      this.predictor.addDraws(picked(this.members.rows, places), from, width, predictors.fill(0));
      this.tradeChords(window, picked(this.nearest, places), this.sampleWeights(places), predictors);
    }
  }

  private sampleWeights(places: Int32Array): Float64Array {
    const [{ weights }, { chances }] = [this.members, this];
    const own = new Float64Array(places.length);
    for (let i = 0; i < own.length; i++) own[i] = weights[places[i]] / (own.length * chances[places[i]]);
    return own;
  }

  private tradeChords(
    { from, width }: SampleWindow,
    nearest: Int32Array,
    weights: Float64Array,
    predictors: Float64Array,
  ): void {
    const { count } = this;
    const { origin, points, reach } = this.grid;
    const [ends, perPoint] = [reach * count, 1 / (2 * reach)];
    for (let i = 0; i < nearest.length; i++) {
      const target = this.halves[i & 1];
      const point = nearest[i];
      const weight = weights[i];
      const lean = weight * this.steepness[point] * perPoint;
      const middle = middleOfBand((point / BAND) | 0) * count;
      for (let draw = from; draw < from + width; draw++) {
        const predictor = predictors[i * width + draw - from];
        const position = (predictor - origin) * POINTS_PER_UNIT;
        const tilt = lean * (position - point);
        target[point * count + draw - ends] -= 0.5 * weight;
        target[point * count + draw + ends] -= 0.5 * weight;
        target[middle + draw - ends] += tilt;
        target[middle + draw + ends] -= tilt;
        if (position >= 1 && position < points - 2)
          shareOut(weight, position - (position | 0), target, (position | 0) * count + draw, count);
        else this.strays.push({ draw, predictor, weight, half: i & 1 });
      }
    }
  }
}

/** Adds Lagrange's weights for a value that lies `t` of the way from the point at `place` to the next. */
function shareOut(weight: number, t: number, target: Float64Array, place: number, stride: number): void {
  const outer = (1 / 6) * weight * t * (t - 1);
  const inner = 0.5 * weight * (t + 1) * (t - 2);
  target[place - stride] -= outer * (t - 2);
  target[place] += inner * (t - 1);
  target[place + stride] -= inner * t;
  target[place + 2 * stride] += outer * (t + 1);
}
