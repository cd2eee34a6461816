// Reads a model's columns from a table, keeping the rows that can be used.
import { missingLabels, usableRows } from '../columns/exclusions.js';
import type { Response } from '../families/family.js';
import type { Formula } from '../formula/formula.js';
import { factorKey } from '../formula/groupings.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { renamed } from './columns.js';
import { encodeTerms } from './covariates/contrasts.js';
import { MAX_COEFFICIENTS, type Coefficient, type CovariateValues, type Encoding } from './covariates/encoding.js';
import type { LatentEncoding } from './covariates/latent-encoding.js';
import { readVariables, type Variables } from './covariates/variables.js';
import { interaction, observedLevels, type Factor } from './factor.js';
import { observationsIn, readFrequencies, type Frequencies } from './frequencies.js';
import { learnResponse, readResponse } from './response.js';
import type { ModelOptions, Specification } from './specification.js';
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
  latent: Omit<LatentEncoding, 'unit'> | null;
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

/** A constant prior on the intercept or on a cell says which of too many coefficients is not free. */
function choosesCells({ priors = {} }: ModelOptions): boolean {
  return Object.entries(priors).some(
    ([key, prior]) => /^(?:(?:b_)?Intercept$|b_.*:)/.test(key) && /^\s*constant/i.test(prior),
  );
}

/** Terms on the same columns make one factor, with the coefficients of them all. */
function encodeFactors(
  { groupings }: Formula,
  { placeOf }: Variables,
): (Encoding['factors'][number] & { runs: number[] })[] {
  return [...new Set(groupings.map(factorKey))].map((key) => {
    const own = groupings.filter((grouping) => factorKey(grouping) === key);
    const runs = own.flatMap(({ effects, isCorrelated }) => {
      const coefficients = encodeTerms(effects, placeOf, false).flat();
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
  const counts = options.frequencies === undefined ? null : table.numbers(options.frequencies);
  const pendingFrequencies = counts && readFrequencies(options.frequencies ?? '', counts);
  const lesson = { table, frequencies: counts, warnings };
  const responseEncoding = learnResponse(lesson, specification);
  const pendingResponse = readResponse(table, specification, responseEncoding);
  const groupingColumns = [...new Set(formula.groupings.flatMap((grouping) => grouping.columns))].map((name) => ({
    name,
    cells: table.groups?.(name) ?? table.labels(name),
  }));
  const pendingVariables = readVariables(lesson, specification);
  const exclusions = [
    ...pendingResponse.exclusions,
    ...(pendingFrequencies?.exclusions ?? []),
    ...groupingColumns.map(({ name, cells }) => missingLabels(name, cells)),
    ...pendingVariables.exclusions,
  ];
  const rows = usableRows(table.rows, exclusions, warnings);

  const frequencies = pendingFrequencies?.select(rows) ?? null;
  const response = pendingResponse.select(rows);
  warnings.push(...response.warnings);
  const variables = pendingVariables.select(rows);
  // Thresholds stand in for the intercept, whether or not the formula has one.
  const fixedTerms = encodeTerms(
    { ...formula.fixed, hasIntercept: formula.fixed.hasIntercept || family.hasThresholds === true },
    variables.placeOf,
    !choosesCells(options),
  );
  if (fixedTerms.length + formula.groupings.length + family.parameters.length === 0)
    throw new ModelError('invalid_model', 'This model has nothing to estimate. Give it an intercept or a term.', [
      'formula',
    ]);
  checkCount(fixedTerms.flat().length, MAX_COEFFICIENTS, 'The fixed part of the model');
  const encoded = encodeFactors(formula, variables);
  const plain = groupingColumns.map(({ name, cells }) => observedLevels(name, cells, rows));

  return {
    rows: rows.length,
    tableRows: rows,
    frequencies,
    observations: observationsIn(rows.length, frequencies),
    response,
    encoding: {
      ...responseEncoding,
      covariates: variables.covariates,
      fixed: fixedTerms.flat(),
      offsets: variables.offsets,
      factors: encoded.map(({ name, columns: parts, coefficients }) => ({ name, columns: parts, coefficients })),
    },
    covariateValues: variables.values,
    fixedTerms,
    factors: encoded.map((factor) =>
      interaction(factor.columns.flatMap((column) => plain.filter(({ name }) => name === column))),
    ),
    groupings: plain,
    table,
    correlatedRuns: encoded.map(({ runs }) => runs),
    latent: formula.latent && {
      rank: formula.latent.rank,
      factors: formula.latent.columns.map((column) =>
        encoded.findIndex((factor) => factorKey(factor) === factorKey({ columns: [column] })),
      ),
    },
  };
}
