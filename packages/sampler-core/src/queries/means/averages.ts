// The average over a group's rows of the expected response g(η), within each draw.
//
// Where g is linear, the average is that of the rows' encodings, and no row meets a draw. Otherwise a small question
// computes every row in every draw. A large one splits g(η) into a straight line through each row's posterior mean, whose
// average is again exact, and a small remainder, which is estimated from samples of the rows.
import { picked } from '../../math/coded.js';
import { addMultiple, mean, variance } from '../../math/vectors.js';
import { TypicalDraw } from '../design/typical-draw.js';
import type { JointDraws } from '../joint-draws.js';
import { RowWorkspace } from '../row-workspace.js';
import type { Average } from './contrasts.js';
import type { Group } from './groups.js';
import type { Encoded, Population } from './population.js';
import { sampleWindows, type SampleWindow } from './sample.js';

/** A group under one setting. */
export interface Rows extends Group {
  /** The pattern of each. */
  patterns: Int32Array;
  moving: Encoded;
}

/** Row i has g(η) ≈ heights[i] + slopes[i] · η. */
interface Lines {
  heights: Float64Array;
  slopes: Float64Array;
}

const SPREAD_ROWS = 16;
const CHORDS_PER_REACH = 8;

export class Averages {
  readonly workspace: RowWorkspace;
  private readonly typical: TypicalDraw;

  /** With `perTrial`, every row counts as one trial. */
  constructor(
    private readonly fit: JointDraws,
    private readonly population: Population,
    private readonly perTrial: boolean,
  ) {
    this.workspace = new RowWorkspace(fit);
    this.typical = new TypicalDraw(fit);
  }

  exact(group: Rows): Average {
    const draws = new Float64Array(this.fit.count);
    group.shares.forEach((share, place) => {
      this.drawRow(group, place);
      addMultiple(draws, share, this.workspace.expectedResponses());
    });
    return { draws, noise: null };
  }

  /** The standard deviation of a typical row's linear predictor. */
  spread(group: Rows): number {
    const { length } = group.rows;
    const variances = Array.from({ length: Math.min(SPREAD_ROWS, length) }, (_, index) =>
      variance(this.drawRow(group, Math.floor((index * length) / Math.min(SPREAD_ROWS, length)))),
    );
    return Math.sqrt(mean(variances)) || 1;
  }

  /** Each line is a chord over the spread to either side. `centres` are those of the terms that no setting touches. */
  lines(group: Rows, centres: Float64Array): Lines {
    const { rows, patterns, moving } = group;
    const reach = this.spread(group);
    const lines = { heights: new Float64Array(rows.length), slopes: new Float64Array(rows.length) };
    // Any line will do, so rows that lie close together share one.
    const chords = new Map<number, { height: number; slope: number }>();
    for (let i = 0; i < rows.length; i++) {
      const step = Math.round(((centres[i] + moving.predictor.centre(patterns[i])) * CHORDS_PER_REACH) / reach);
      let chord = chords.get(step);
      if (!chord) chords.set(step, (chord = this.chord((step * reach) / CHORDS_PER_REACH, reach)));
      const size = this.sizeOf(group, i);
      lines.slopes[i] = size * chord.slope;
      lines.heights[i] = size * chord.height;
    }
    return lines;
  }

  /** For one trial. */
  chord(centre: number, reach: number): { height: number; slope: number } {
    const [below, above] = [this.typical.mean(centre - reach, 1), this.typical.mean(centre + reach, 1)];
    const slope = (above - below) / (2 * reach);
    return { height: (above + below) / 2 - slope * centre, slope };
  }

  /** The exact average of the lines. */
  straightPart({ rows, patterns, shares, moving }: Rows, { heights, slopes }: Lines): Float64Array {
    const weights = new Float64Array(rows.length);
    let height = 0;
    for (let i = 0; i < rows.length; i++) {
      weights[i] = shares[i] * slopes[i];
      height += shares[i] * heights[i];
    }
    const draws = new Float64Array(this.fit.count).fill(height);
    this.population.still.predictor.addSum(rows, weights, draws);
    moving.predictor.addSum(patterns, weights, draws);
    return draws;
  }

  /** From a sample of an even `size`. The noise is its even stretches' estimate less the odd ones'. */
  withRemainder(group: Rows, lines: Lines, straight: Float64Array, chances: Float64Array, size: number): Average {
    const average = { draws: straight.slice(), noise: new Float64Array(straight.length) };
    const windows = sampleWindows(chances, size, straight.length);
    const predictors = new Float64Array(size * windows[0].width);
    for (const window of windows) {
      const { places, from, width } = window;
      predictors.fill(0);
      this.population.still.predictor.addDraws(picked(group.rows, places), from, width, predictors);
      group.moving.predictor.addDraws(picked(group.patterns, places), from, width, predictors);
      this.addRemainders(group, lines, chances, window, predictors, average);
    }
    return average;
  }

  private addRemainders(
    group: Rows,
    { heights, slopes }: Lines,
    chances: Float64Array,
    { places, from, width }: SampleWindow,
    predictors: Float64Array,
    { draws, noise }: { draws: Float64Array; noise: Float64Array },
  ): void {
    const { row, predictive } = this.workspace;
    for (let i = 0; i < places.length; i++) {
      const place = places[i];
      const share = group.shares[place] / (places.length * chances[place]);
      row.size = this.sizeOf(group, place);
      for (let draw = from; draw < from + width; draw++) {
        const predictor = (row.predictor[draw] = predictors[i * width + draw - from]);
        const remainder = share * (predictive.mean(row, draw) - heights[place] - slopes[place] * predictor);
        draws[draw] += remainder;
        noise[draw] += i & 1 ? -remainder : remainder;
      }
    }
  }

  sizeOf({ rows, patterns, moving }: Rows, place: number): number {
    if (this.perTrial) return 1;
    return this.population.isSizeSet ? moving.sizeOf(patterns[place]) : this.population.still.sizeOf(rows[place]);
  }

  /** Puts a row in the workspace, and returns its linear predictor. */
  private drawRow(group: Rows, place: number): Float64Array {
    const { row } = this.workspace;
    this.population.still.predictor.addRow(group.rows[place], row.predictor.fill(0));
    group.moving.predictor.addRow(group.patterns[place], row.predictor);
    row.size = this.sizeOf(group, place);
    return row.predictor;
  }
}
