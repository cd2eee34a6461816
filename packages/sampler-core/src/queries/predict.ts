// Predictions for new rows, and their accuracy on rows whose response is known.
import { ModelError } from '../errors.js';
import { familyNamed } from '../families/index.js';
import type { RowDraws } from '../families/predictive.js';
import { selectQuantile } from '../math/selection.js';
import { mean, variance } from '../math/vectors.js';
import type { Table } from '../table.js';
import type { JointDraws } from './joint-draws.js';
import { LinearPredictor } from './linear-predictor.js';

export interface Interval {
  mean: number;
  sd: number;
  lower: number;
  upper: number;
}

export interface Prediction extends Interval {
  predictiveLower: number;
  predictiveUpper: number;
  /** For the cumulative family, in the order of its categories. */
  probabilities?: number[];
  /** The factors in which the fit has not seen the row's level. */
  newLevels: string[];
}

export function meanAndSd(values: Float64Array): { mean: number; sd: number } {
  return { mean: mean(values), sd: Math.sqrt(variance(values)) || 0 };
}

/** It reorders `values`. */
export function centralInterval(values: Float64Array, probability: number): Interval {
  const { mean: centre, sd } = meanAndSd(values);
  return {
    mean: centre,
    sd,
    lower: selectQuantile(values, (1 - probability) / 2),
    upper: selectQuantile(values, (1 + probability) / 2),
  };
}

/** Room for one row's draws at a time, and their expected responses. */
export class RowWorkspace {
  readonly row: RowDraws;
  readonly predictive;
  private readonly expected: Float64Array;

  constructor({ model, count, extra, thresholds }: JointDraws) {
    const room = new Float64Array(2 * count);
    this.row = { predictor: room.subarray(0, count), size: 1, extra: extra ?? room.subarray(0, 0), thresholds, model };
    this.expected = room.subarray(count);
    this.predictive = familyNamed(model.family).predictive;
  }

  expectedResponses(): Float64Array {
    const { expected, predictive, row } = this;
    for (let draw = 0; draw < expected.length; draw++) expected[draw] = predictive.mean(row, draw);
    return expected;
  }
}

/** A row without a weight or a number of trials has 1. */
export function readSizes({ model: { weights, trials } }: JointDraws, table: Table): (row: number) => number {
  const column = weights ?? trials;
  if (column === undefined) return () => 1;
  const sizes = table.numbers(column);
  const row = sizes.findIndex((size) => size <= 0 || (trials !== undefined && size % 1 > 0));
  if (row < 0) return (index) => sizes[index] || 1;
  throw new ModelError(
    'out_of_range',
    `Row ${row + 1} has ${sizes[row]} for "${column}", which must be ${trials ? 'a whole number ' : ''}above 0.`,
    [String(row), column],
  );
}

export function checkFinite({ mean: centre, sd }: { mean: number; sd: number }, row: number): void {
  if (Number.isFinite(centre + sd)) return;
  throw new ModelError(
    'out_of_range',
    `The prediction for row ${row + 1} is too large to compute. Check the units of its covariates.`,
    [String(row)],
  );
}

export function predict(fit: JointDraws, table: Table, probability: number): Prediction[] {
  const predictor = new LinearPredictor(fit, table);
  const sizeOf = readSizes(fit, table);
  const workspace = new RowWorkspace(fit);
  const predictions: Prediction[] = [];
  for (let index = 0; index < table.rows; index++) {
    const newLevels = predictor.draw(index, workspace.row.predictor);
    workspace.row.size = sizeOf(index);
    const expected = centralInterval(workspace.expectedResponses(), probability);
    checkFinite(expected, index);
    const { lower, upper, probabilities } = workspace.predictive.observe(workspace.row, (1 - probability) / 2);
    predictions.push({
      mean: expected.mean,
      sd: expected.sd,
      lower: expected.lower,
      upper: expected.upper,
      predictiveLower: lower,
      predictiveUpper: upper,
      probabilities,
      newLevels,
    });
  }
  return predictions;
}
