// Scores a fit on rows whose response is known.
import { mean } from '../math/vectors.js';
import type { Warning } from '../messages/errors.js';
import type { Table } from '../model/table.js';
import type { JointDraws } from './joint-draws.js';
import { readKnownRows } from './known-rows.js';
import { checkFinite, RowWorkspace } from './row-workspace.js';

export interface Evaluation {
  rmse: number;
  mae: number;
  /** The mean over the rows of the log predictive density. */
  logScore: number;
  /** The share of rows inside their predictive interval. */
  coverage: number;
  rowsUsed: number;
  rowsDropped: number;
  rowsWithNewLevels: number;
  warnings: Warning[];
}

/** log of the mean of exp(values) */
function logMeanExp(values: Float64Array): number {
  const greatest = values.reduce((left, right) => Math.max(left, right));
  return greatest + Math.log(mean(values.map((value) => Math.exp(value - greatest))));
}

export function evaluate(fit: JointDraws, table: Table, probability: number): Evaluation {
  const { predictor, rows, values, observed: responses, sizes, warnings } = readKnownRows(fit, table);
  const workspace = new RowWorkspace(fit);
  const { row, predictive } = workspace;
  const totals = { squares: 0, errors: 0, logScore: 0, covered: 0, withNewLevels: 0 };
  rows.forEach((sourceRow, index) => {
    totals.withNewLevels += Number(predictor.draw(sourceRow, row.predictor).length > 0);
    row.size = sizes?.[index] ?? 1;
    const observed = responses[index];
    const error = observed - mean(workspace.expectedResponses());
    checkFinite({ mean: error, sd: error * error }, sourceRow);
    const { lower, upper } = predictive.observe(row, (1 - probability) / 2);
    totals.squares += error * error;
    totals.errors += Math.abs(error);
    totals.covered += Number(observed >= lower && observed <= upper);
    totals.logScore += logMeanExp(row.predictor.map((_, draw) => predictive.logDensity(row, draw, values[index])));
  });
  return {
    rmse: Math.sqrt(totals.squares / rows.length),
    mae: totals.errors / rows.length,
    logScore: totals.logScore / rows.length,
    coverage: totals.covered / rows.length,
    rowsUsed: rows.length,
    rowsDropped: table.rows - rows.length,
    rowsWithNewLevels: totals.withNewLevels,
    warnings,
  };
}
