// Scores a fit on rows whose response is known.
import type { Warning } from '../errors.js';
import { categoryValues } from '../families/cumulative.js';
import { mean } from '../math/vectors.js';
import { renamed } from '../model/columns.js';
import { usableRows } from '../model/rows.js';
import { specify } from '../model/specification.js';
import type { Table } from '../table.js';
import type { JointDraws } from './joint-draws.js';
import { LinearPredictor } from './linear-predictor.js';
import { checkFinite, RowWorkspace } from './predict.js';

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

interface KnownRows {
  predictor: LinearPredictor;
  /** Those of the table that have a response and all covariates. The arrays below run over them. */
  rows: Int32Array;
  /** The response as its family holds it, and on the scale of a prediction. */
  values: Float64Array;
  observed: Float64Array;
  sizes: Float64Array | null;
  warnings: Warning[];
}

export function readKnownRows(fit: JointDraws, source: Table): KnownRows {
  const { family, formula, columns, warnings } = specify(fit.model, source.columnNames);
  const table = renamed(source, columns);
  const predictor = new LinearPredictor(fit, table);
  const pending = family.read(table, formula.response, fit.model);
  const lacksCovariate = {
    reason: 'with no value for a covariate',
    applies: (row: number) => predictor.missingCovariate(row) !== undefined,
  };
  const rows = usableRows(table.rows, [...pending.exclusions, lacksCovariate], warnings);
  const { values, sizes } = pending.select(rows);
  const scale = fit.model.categories && categoryValues(fit.model.categories);
  return { predictor, rows, values, observed: scale ? values.map((index) => scale[index]) : values, sizes, warnings };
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
