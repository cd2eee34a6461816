// The average over a group's rows of the expected response g(η), within each draw.
//
// Where g is linear, the average is that of the rows' encodings, and no row meets a draw. Otherwise a small question
// computes every row in every draw. A large one splits g(η) into a straight line through each row's posterior mean, whose
// average is again exact, and a small remainder, which is estimated from samples of the rows. Every few draws have a
// sample of their own, so the samples' errors leave the mean alone, and only add a spread that can be measured.
import { addMultiple, mean, sum, variance } from '../../math/vectors.js';
import { quickRandom } from '../../random/seeded.js';
import { TypicalDraw } from '../design/typical-draw.js';
import type { JointDraws } from '../joint-draws.js';
import { RowWorkspace } from '../row-workspace.js';
import type { Average } from './contrasts.js';
import type { Group } from './groups.js';
import type { Encoded, Population } from './population.js';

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
/** The draws that share a sample. A level's lie side by side in memory. */
const WINDOW = 8;
/** This much of a sample goes by weight alone, so that rows where g is flat are not missed. */
const EVEN_SHARE = 0.2;

export function isLinear(fit: JointDraws): boolean {
  const typical = new TypicalDraw(fit);
  return [-3.3, 0.7, 41.5].every((predictor) => typical.mean(predictor, 3) === predictor);
}

/** Each row's chance in a sample, which goes by its weight times its slope. */
export function chancesOf({ shares }: Group, { slopes }: Lines): Float64Array {
  const chances = new Float64Array(shares.length);
  for (let i = 0; i < shares.length; i++) chances[i] = shares[i] * Math.abs(slopes[i]);
  const total = sum(chances);
  if (!(total > 0 && total < Infinity)) return shares;
  for (let i = 0; i < shares.length; i++) chances[i] = EVEN_SHARE * shares[i] + ((1 - EVEN_SHARE) * chances[i]) / total;
  return chances;
}

export class Averages {
  private readonly workspace: RowWorkspace;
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

  /** Each line is a chord over a typical row's standard deviation to either side. */
  lines(group: Rows): Lines {
    const { rows, patterns, moving } = group;
    const variances = Array.from({ length: Math.min(SPREAD_ROWS, rows.length) }, (_, index) =>
      variance(this.drawRow(group, Math.floor((index * rows.length) / Math.min(SPREAD_ROWS, rows.length)))),
    );
    const reach = Math.sqrt(mean(variances)) || 1;
    const lines = { heights: new Float64Array(rows.length), slopes: new Float64Array(rows.length) };
    for (let i = 0; i < rows.length; i++) {
      const centre = this.population.still.predictor.centre(rows[i]) + moving.predictor.centre(patterns[i]);
      const size = this.sizeOf(group, i);
      const below = this.typical.mean(centre - reach, size);
      const above = this.typical.mean(centre + reach, size);
      lines.slopes[i] = (above - below) / (2 * reach);
      lines.heights[i] = (above + below) / 2 - lines.slopes[i] * centre;
    }
    return lines;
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

  /**
   * The rows' chances are laid end to end and cut into `size` stretches, an even number, and each window of draws takes
   * one row from each. The noise is the even stretches' estimate less the odd ones'.
   */
  withRemainder(group: Rows, lines: Lines, straight: Float64Array, chances: Float64Array, size: number): Average {
    const { row, predictive } = this.workspace;
    const { predictor } = row;
    const [draws, noise] = [straight.slice(), new Float64Array(straight.length)];
    const windows = Math.ceil(draws.length / WINDOW);
    const random = quickRandom(size);
    let [place, reached] = [0, chances[0]];
    for (let stretch = 0; stretch < size; stretch++) {
      const [turn, sign] = [Math.floor(random() * windows), stretch % 2 ? -1 : 1];
      for (let index = 0; index < windows; index++) {
        const point = (stretch + (index + random()) / windows) / size;
        while (reached < point && place < chances.length - 1) reached += chances[++place];
        const from = WINDOW * ((index + turn) % windows);
        const to = Math.min(draws.length, from + WINDOW);
        for (let draw = from; draw < to; draw++) predictor[draw] = 0;
        this.population.still.predictor.addDraws(group.rows[place], from, to, predictor);
        group.moving.predictor.addDraws(group.patterns[place], from, to, predictor);
        row.size = this.sizeOf(group, place);
        const share = group.shares[place] / (size * chances[place]);
        for (let draw = from; draw < to; draw++) {
          const line = lines.heights[place] + lines.slopes[place] * predictor[draw];
          const remainder = share * (predictive.mean(row, draw) - line);
          draws[draw] += remainder;
          noise[draw] += sign * remainder;
        }
      }
    }
    return { draws, noise };
  }

  private sizeOf({ rows, patterns, moving }: Rows, place: number): number {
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
