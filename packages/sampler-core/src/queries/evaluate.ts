// Scores a fit on rows whose response is known.
import { mean } from '../math/vectors.js';
import type { Warning } from '../messages/errors.js';
import { observationsIn } from '../model/frequencies.js';
import type { Table } from '../model/table.js';
import { transformedResponse } from './cautions.js';
import type { JointDraws } from './joint-draws.js';
import { readKnownRows } from './known-rows.js';
import { areaUnderCurve, labelsWithin, meanNdcg } from './order-scores.js';
import { checkFinite, RowWorkspace } from './row-workspace.js';

export interface Evaluation {
  rmse: number;
  mae: number;
  /** The mean over the rows of the log predictive density. */
  logScore: number;
  /** The share of rows inside their predictive interval. */
  coverage: number;
  /** For a response of yes or no; null unless the rows have both. */
  auc?: number | null;
  ndcg?: number | null;
  rowsUsed: number;
  rowsDropped: number;
  rowsWithNewLevels: number;
  filled: string[];
  warnings: Warning[];
}

/** log of the mean of exp(values) */
function logMeanExp(values: Float64Array): number {
  const greatest = values.reduce((left, right) => Math.max(left, right));
  return greatest + Math.log(mean(values.map((value) => Math.exp(value - greatest))));
}

export function evaluate(fit: JointDraws, table: Table, probability: number, within?: string): Evaluation {
  const { predictor, rows, values, observed: responses, sizes, frequencies, warnings } = readKnownRows(fit, table);
  const labelOf = within === undefined ? null : labelsWithin(fit, predictor, table, within);
  const scored = { predicted: new Float64Array(rows.length), observed: responses, frequencies };
  const workspace = new RowWorkspace(fit);
  const { row, predictive } = workspace;
  const totals = { squares: 0, errors: 0, logScore: 0, covered: 0, withNewLevels: 0 };
  rows.forEach((sourceRow, index) => {
    const repeats = frequencies?.[index] ?? 1;
    totals.withNewLevels += Number(predictor.draw(sourceRow, row.predictor).length > 0);
    row.size = sizes?.[index] ?? 1;
    const observed = responses[index];
    scored.predicted[index] = mean(workspace.expectedResponses());
    const error = observed - scored.predicted[index];
    checkFinite({ mean: error, sd: error * error }, sourceRow);
    const { lower, upper } = predictive.observe(row, (1 - probability) / 2);
    totals.squares += repeats * error * error;
    totals.errors += repeats * Math.abs(error);
    totals.covered += repeats * Number(observed >= lower && observed <= upper);
    totals.logScore +=
      repeats * logMeanExp(row.predictor.map((_, draw) => predictive.logDensity(row, draw, values[index])));
  });
  const ordering = labelOf && meanNdcg(scored, Array.from(rows, labelOf));
  if (ordering) warnings.push(...ordering.warnings);
  const observations = observationsIn(rows.length, frequencies);
  return {
    rmse: Math.sqrt(totals.squares / observations),
    mae: totals.errors / observations,
    logScore: totals.logScore / observations,
    coverage: totals.covered / observations,
    ...(fit.model.family === 'bernoulli' && { auc: areaUnderCurve(scored) }),
    ...(ordering && { ndcg: ordering.ndcg }),
    rowsUsed: rows.length,
    rowsDropped: table.rows - rows.length,
    rowsWithNewLevels: totals.withNewLevels,
    filled: predictor.filled,
    warnings: [...warnings, ...predictor.warnings(), ...transformedResponse(fit, 'These scores')],
  };
}
