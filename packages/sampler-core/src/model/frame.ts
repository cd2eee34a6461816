// Reads a model's columns from a table, keeping the rows that can be used.
import { missingIn, usableRows } from '../columns/exclusions.js';
import type { Response } from '../families/family.js';
import { factorKey, variablesOf, type Formula } from '../formula/formula.js';
import { writeVariable } from '../formula/terms.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { renamed } from './columns.js';
import {
  encodeTerms,
  indexOfCovariate,
  MAX_COEFFICIENTS,
  type Coefficient,
  type CovariateValues,
  type Encoding,
} from './covariates/encoding.js';
import { readCovariate } from './covariates/read.js';
import { interaction, observedLevels, type Factor } from './factor.js';
import { observationsIn, readFrequencies, type Frequencies } from './frequencies.js';
import { readResponse } from './response.js';
import type { Specification } from './specification.js';
import type { Table } from './table.js';

export interface Frame {
  rows: number;
  /** Where each is in the table. */
  tableRows: Int32Array;
  frequencies: Frequencies;
  /** How many rows they stand for. */
  observations: number;
  response: Response;
  encoding: Encoding;
  covariateValues: CovariateValues;
  /** The coefficients of `encoding.fixed`, by term. */
  fixedTerms: Coefficient[][];
  factors: Factor[];
  /** The single columns that the factors are made of. */
  groupings: Factor[];
  /** Under the model's names for its columns. */
  table: Table;
  /** For each factor, the sizes of the runs of its coefficients that are correlated with each other. */
  correlatedRuns: number[][];
}

const MAX_COEFFICIENTS_PER_FACTOR = 20;

function checkCount(count: number, limit: number, whose: string): void {
  if (count > limit)
    throw new ModelError(
      'too_many_coefficients',
      `${whose} has ${count} coefficients, and the limit is ${limit}. Use fewer terms.`,
      ['formula'],
    );
}

/** Terms on the same columns make one factor, with the coefficients of them all. */
function encodeFactors(
  { groupings }: Formula,
  covariates: Encoding['covariates'],
): (Encoding['factors'][number] & { runs: number[] })[] {
  return [...new Set(groupings.map(factorKey))].map((key) => {
    const own = groupings.filter((grouping) => factorKey(grouping) === key);
    const runs = own.flatMap(({ effects, isCorrelated }) => {
      const coefficients = encodeTerms(effects, covariates).flat();
      return isCorrelated ? [coefficients] : coefficients.map((coefficient) => [coefficient]);
    });
    const [{ columns }] = own;
    checkCount(runs.flat().length, MAX_COEFFICIENTS_PER_FACTOR, `Each level of "${columns.join(':')}"`);
    return { name: columns.join(':'), columns, coefficients: runs.flat(), runs: runs.map((run) => run.length) };
  });
}

export function readFrame(source: Table, specification: Specification, warnings: Warning[]): Frame {
  const { formula, family, columns, options } = specification;
  const table = renamed(source, columns);
  const pendingResponse = readResponse(table, specification);
  const pendingFrequencies =
    options.frequencies === undefined ? null : readFrequencies(options.frequencies, table.numbers(options.frequencies));
  const groupingColumns = [...new Set(formula.groupings.flatMap((grouping) => grouping.columns))].map((name) => ({
    name,
    cells: table.labels(name),
  }));
  const offsetNames = formula.offsets.map(writeVariable);
  const pendingCovariates = variablesOf(formula).map((variable) =>
    readCovariate(table, variable, offsetNames.includes(writeVariable(variable))),
  );
  const exclusions = [
    ...pendingResponse.exclusions,
    ...(pendingFrequencies?.exclusions ?? []),
    ...groupingColumns.map(({ name, cells }) => missingIn(name, (row) => cells.codes[row] < 0)),
    ...pendingCovariates.flatMap((pending) => pending.exclusions),
  ];
  const rows = usableRows(table.rows, exclusions, warnings);

  const frequencies = pendingFrequencies?.select(rows) ?? null;
  const response = pendingResponse.select(rows);
  warnings.push(...response.warnings);
  const read = pendingCovariates.map((pending) => pending.select(rows));
  const covariates = read.map(({ covariate }) => covariate);
  // Thresholds stand in for the intercept, whether or not the formula has one.
  const fixedTerms = encodeTerms(
    { ...formula.fixed, hasIntercept: formula.fixed.hasIntercept || family.hasThresholds === true },
    covariates,
  );
  checkCount(fixedTerms.flat().length, MAX_COEFFICIENTS, 'The fixed part of the model');
  const encoded = encodeFactors(formula, covariates);
  const plain = groupingColumns.map(({ name, cells }) => observedLevels(name, cells, rows));

  return {
    rows: rows.length,
    tableRows: rows,
    frequencies,
    observations: observationsIn(rows.length, frequencies),
    response,
    encoding: {
      covariates,
      fixed: fixedTerms.flat(),
      offsets: formula.offsets.map((offset) => indexOfCovariate(covariates, offset)),
      factors: encoded.map(({ name, columns: parts, coefficients }) => ({ name, columns: parts, coefficients })),
    },
    covariateValues: read.map(({ values }) => values),
    fixedTerms,
    factors: encoded.map((factor) =>
      interaction(factor.columns.flatMap((column) => plain.filter(({ name }) => name === column))),
    ),
    groupings: plain,
    table,
    correlatedRuns: encoded.map(({ runs }) => runs),
  };
}
