// Predictions for new rows.
import type { Table } from '../model/table.js';
import { centralInterval, type Interval } from './intervals.js';
import type { JointDraws } from './joint-draws.js';
import { LinearPredictor } from './linear-predictor.js';
import { RowWorkspace, readSizes, checkFinite } from './row-workspace.js';

export interface Prediction extends Interval {
  predictiveLower: number;
  predictiveUpper: number;
  /** For the cumulative family, in the order of its categories. */
  probabilities?: number[];
  /** The factors in which the fit has not seen the row's level. */
  newLevels: string[];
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
