// Reads a model's columns from a table, keeping the rows that can be used.
import { ModelError, type Warning } from '../errors.js';
import type { Table } from '../table.js';
import { interaction, observedLevels, type Factor } from './factor.js';
import { usableRows, valuesAt, type Exclusion } from './rows.js';
import type { Specification } from './specification.js';

export interface Frame {
  rows: number;
  response: Float64Array;
  weights: Float64Array | null;
  factors: Factor[];
}

function missingIn(name: string, applies: (row: number) => boolean): Exclusion {
  return { reason: `with no value in "${name}"`, applies };
}

function readWeights(table: Table, name: string, exclusions: Exclusion[]): Float64Array {
  const weights = table.numbers(name);
  const negative = weights.findIndex((weight) => weight < 0);
  if (negative >= 0) {
    throw new ModelError(
      'negative_weight',
      `Row ${negative + 1} has the weight ${weights[negative]} in "${name}". Weights must be 0 or more.`,
      ['weights'],
    );
  }
  exclusions.push(
    missingIn(name, (row) => Number.isNaN(weights[row])),
    { reason: `with weight 0 in "${name}"`, applies: (row) => weights[row] === 0 },
  );
  return weights;
}

export function readFrame(table: Table, { formula, weights: weightName }: Specification, warnings: Warning[]): Frame {
  const response = table.numbers(formula.response);
  const exclusions = [missingIn(formula.response, (row) => Number.isNaN(response[row]))];
  const groupingColumns = [...new Set(formula.groupings.flat())].map((name) => ({ name, column: table.labels(name) }));
  for (const { name, column } of groupingColumns) exclusions.push(missingIn(name, (row) => column.codes[row] < 0));
  const weights = weightName === null ? null : readWeights(table, weightName, exclusions);

  const rows = usableRows(table.rows, exclusions, warnings);
  const plain = groupingColumns.map(({ name, column }) => observedLevels(name, column, rows));
  const factors = formula.groupings.map((columns) =>
    interaction(columns.flatMap((column) => plain.filter(({ name }) => name === column))),
  );
  const clash = factors.find(({ name }, index) => factors.findIndex((other) => other.name === name) < index);
  if (clash) {
    throw new ModelError(
      'invalid_model',
      `Two grouping factors would both be named "${clash.name}". Rename a column.`,
      ['formula'],
    );
  }
  return {
    rows: rows.length,
    response: valuesAt(response, rows),
    weights: weights && valuesAt(weights, rows),
    factors,
  };
}
