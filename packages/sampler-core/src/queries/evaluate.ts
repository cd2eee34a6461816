// Scores a fit on rows whose response is known.
import { mean } from '../math/vectors.js';
import type { Warning } from '../messages/errors.js';
import { observationsIn } from '../model/frequencies.js';
import { transformedResponse } from './cautions.js';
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
  filled: string[];
  warnings: Warning[];
}

/** log of the mean of exp(values) */
function logMeanExp(values: Float64Array): number {
  const greatest = values.reduce((left, right) => Math.max(left, right));
  return greatest + Math.log(mean(values.map((value) => Math.exp(value - greatest))));
}

export function evaluate(fit: JointDraws, table: Table, probability: number): Evaluation {
  const { predictor, rows, values, observed: responses, sizes, frequencies, warnings } = readKnownRows(fit, table);
  const workspace = new RowWorkspace(fit);
  const { row, predictive } = workspace;
  const totals = { squares: 0, errors: 0, logScore: 0, covered: 0, withNewLevels: 0 };
  rows.forEach((sourceRow, index) => {
    const repeats = frequencies?.[index] ?? 1;
    totals.withNewLevels += Number(predictor.draw(sourceRow, row.predictor).length > 0);
    row.size = sizes?.[index] ?? 1;
    const observed = responses[index];
    const error = observed - mean(workspace.expectedResponses());
    checkFinite({ mean: error, sd: error * error }, sourceRow);
    const { lower, upper } = predictive.observe(row, (1 - probability) / 2);
    totals.squares += repeats * error * error;
    totals.errors += repeats * Math.abs(error);
    totals.covered += repeats * Number(observed >= lower && observed <= upper);
    totals.logScore +=
      repeats * logMeanExp(row.predictor.map((_, draw) => predictive.logDensity(row, draw, values[index])));
  });
  const observations = observationsIn(rows.length, frequencies);
  return {
    rmse: Math.sqrt(totals.squares / observations),
    mae: totals.errors / observations,
    logScore: totals.logScore / observations,
    coverage: totals.covered / observations,
    rowsUsed: rows.length,
    rowsDropped: table.rows - rows.length,
    rowsWithNewLevels: totals.withNewLevels,
    filled: predictor.filled,
    warnings: [...warnings, ...predictor.warnings(), ...transformedResponse(fit, 'These scores')],
  };
}
