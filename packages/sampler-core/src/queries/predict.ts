// Predictions for new rows.
import { meanCurve } from '../families/index.js';
import { selectQuantile } from '../math/selection.js';
import type { Warning } from '../messages/errors.js';
import { counted } from '../messages/text.js';
import { isLopsided, skewedMean, transformedResponse } from './cautions.js';
import type { PartialTable } from './fill.js';
import { centralInterval, type Interval } from './intervals.js';
import type { JointDraws } from './joint-draws.js';
import { LinearPredictor } from './linear-predictor.js';
import { RowWorkspace, readSizes, checkFinite } from './row-workspace.js';

export interface Prediction extends Interval {
  median: number;
  predictiveLower: number;
  predictiveUpper: number;
  /** For the cumulative family, in the order of its categories. */
  probabilities?: number[];
  /** The factors in which the fit has not seen the row's level. */
  newLevels: string[];
}

export interface Predictions {
  predictions: Prediction[];
  filled: string[];
  warnings: Warning[];
}

/** A narrower interval than this misses the mean of even a mildly skewed quantity. */
const TELLING_INTERVAL = 0.5;

function skewWarnings(rows: readonly number[]): Warning[] {
  if (rows.length === 0) return [];
  const others = rows.length > 1 ? ` (and of ${counted(rows.length - 1, 'other row')})` : '';
  return [skewedMean(`row ${rows[0] + 1}${others}`, 'Use "median".')];
}

/** `groups` are the indices of the factors to count, by default all. */
export function predict(
  fit: JointDraws,
  table: PartialTable,
  probability: number,
  groups?: readonly number[],
): Predictions {
  const predictor = new LinearPredictor(fit, table, { groups });
  const sizeOf = readSizes(fit, table);
  const workspace = new RowWorkspace(fit);
  const predictions: Prediction[] = [];
  const skewed: number[] = [];
  for (let index = 0; index < table.rows; index++) {
    const newLevels = predictor.draw(index, workspace.row.predictor);
    workspace.row.size = sizeOf(index);
    const draws = workspace.expectedResponses();
    const expected = centralInterval(draws, probability);
    checkFinite(expected, index);
    const { mean, sd, lower, upper } = expected;
    const isOutside = probability >= TELLING_INTERVAL && lower < upper && (mean < lower || mean > upper);
    if (meanCurve(fit.model) !== 'linear' && (isOutside || isLopsided(draws, mean))) skewed.push(index);
    const observation = workspace.predictive.observe(workspace.row, (1 - probability) / 2);
    predictions.push({
      mean,
      sd,
      median: selectQuantile(draws, 0.5),
      lower,
      upper,
      predictiveLower: observation.lower,
      predictiveUpper: observation.upper,
      probabilities: observation.probabilities,
      newLevels,
    });
  }
  return {
    predictions,
    filled: predictor.filled,
    warnings: [...skewWarnings(skewed), ...predictor.warnings(), ...transformedResponse(fit, 'These predictions')],
  };
}
