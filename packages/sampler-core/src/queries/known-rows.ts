// Reads rows whose response is known, as the fit read its own.
import { usableRows } from '../columns/exclusions.js';
import { categoryValues } from '../families/cumulative.js';
import type { Warning } from '../messages/errors.js';
import { readFrequencies, type Frequencies } from '../model/frequencies.js';
import { readResponse } from '../model/response.js';
import type { Table } from '../model/table.js';
import { readDataset } from './dataset-table.js';
import type { JointDraws } from './joint-draws.js';
import { LinearPredictor } from './linear-predictor.js';

interface KnownRows {
  predictor: LinearPredictor;
  /** Those of the table that have a response and all covariates. The arrays below run over them. */
  rows: Int32Array;
  /** The response as its family holds it, and on the scale of a prediction. */
  values: Float64Array;
  observed: Float64Array;
  sizes: Float64Array | null;
  frequencies: Frequencies;
  warnings: Warning[];
}

export function readKnownRows(fit: JointDraws, source: Table): KnownRows {
  const { specification, table } = readDataset(fit, source);
  const { options, warnings } = specification;
  const predictor = new LinearPredictor(fit, table);
  const pending = readResponse(table, specification, fit.encoding);
  const counts =
    options.frequencies === undefined ? null : readFrequencies(options.frequencies, table.numbers(options.frequencies));
  const lacksCovariate = {
    reason: 'with no value for a covariate',
    applies: (row: number) => predictor.missingCovariate(row) !== undefined,
  };
  const inEmptyCell = {
    reason: 'in a cell of an interaction that was empty in the fit',
    applies: (row: number) => predictor.emptyCell(row) !== undefined,
  };
  const rows = usableRows(
    table.rows,
    [...pending.exclusions, ...(counts?.exclusions ?? []), lacksCovariate, inEmptyCell],
    warnings,
  );
  const { values, sizes } = pending.select(rows);
  const scale = fit.model.categories && categoryValues(fit.model.categories);
  return {
    predictor,
    rows,
    values,
    observed: scale ? values.map((index) => scale[index]) : values,
    sizes,
    frequencies: counts?.select(rows) ?? null,
    warnings,
  };
}
