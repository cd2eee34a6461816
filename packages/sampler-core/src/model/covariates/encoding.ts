// How columns of data become the coefficients of a model. It is stored with a fit, to encode new rows the same way.
import { productKey, writeVariable, type Product, type Terms, type Variable } from '../../formula/terms.js';
import { ModelError } from '../../messages/errors.js';

export interface Covariate extends Variable {
  /** Null for a numeric covariate. The first label is the baseline. */
  labels: string[] | null;
}

/** The product of its parts: a covariate's value, or where `label` is given, 1 for that label and 0 for others. */
export interface Coefficient {
  name: string;
  parts: { covariate: number; label: number | null }[];
}

export interface Encoding {
  covariates: Covariate[];
  fixed: Coefficient[];
  /** Indices of covariates. */
  offsets: number[];
  factors: { name: string; columns: string[]; coefficients: Coefficient[] }[];
}

/** For each covariate, a number or the index of a label in each row. */
export type CovariateValues = readonly (Float64Array | Int32Array)[];

export const MAX_COEFFICIENTS = 500;

export function indexOfCovariate(covariates: readonly Covariate[], variable: Variable): number {
  return covariates.findIndex((covariate) => writeVariable(covariate) === writeVariable(variable));
}

function expandProduct(
  product: Product,
  covariates: readonly Covariate[],
  dropsBaseline: (variable: Variable) => boolean,
): Coefficient[] {
  let coefficients: Coefficient[] = [{ name: '', parts: [] }];
  for (const variable of product) {
    const covariate = indexOfCovariate(covariates, variable);
    const { labels } = covariates[covariate];
    const stem = (variable.transform === 'none' ? '' : variable.transform) + variable.column;
    const choices = labels ? [...labels.keys()].slice(Number(dropsBaseline(variable))) : [null];
    if (coefficients.length * choices.length > MAX_COEFFICIENTS) {
      const term = product.map(writeVariable).join(':');
      throw new ModelError(
        'too_many_coefficients',
        `${term} makes more than ${MAX_COEFFICIENTS} coefficients. Make it a grouping factor: (1 | ${term}).`,
        ['formula'],
      );
    }
    coefficients = choices.flatMap((label) =>
      coefficients.map(({ name, parts }) => ({
        name: `${name}${name && ':'}${stem}${labels?.[label ?? 0] ?? ''}`,
        parts: [...parts, { covariate, label }],
      })),
    );
  }
  return coefficients;
}

/**
 * The coefficients of each term, main effects first, with R's treatment contrasts: a categorical variable loses its
 * baseline where the term without it is in the model too. Without an intercept, the first categorical main effect takes
 * its place.
 */
export function encodeTerms({ hasIntercept, products }: Terms, covariates: readonly Covariate[]): Coefficient[][] {
  const present = new Set(hasIntercept ? [''] : []);
  const encoded = products
    .toSorted((left, right) => left.length - right.length)
    .map((product) => {
      const coefficients = expandProduct(product, covariates, (variable) =>
        present.has(productKey(product.filter((other) => other !== variable))),
      );
      present.add(productKey(product));
      if (product.length === 1 && coefficients[0].parts[0].label !== null) present.add('');
      return coefficients;
    });
  return hasIntercept ? [[{ name: 'Intercept', parts: [] }], ...encoded] : encoded;
}

export function isIndicator({ parts }: Coefficient): boolean {
  return parts.every(({ label }) => label !== null);
}

export function columnOf({ parts }: Coefficient, values: CovariateValues, rows: number): Float64Array {
  const column = new Float64Array(rows).fill(1);
  for (const { covariate, label } of parts) {
    const source = values[covariate];
    for (let row = 0; row < rows; row++) column[row] *= label === null ? source[row] : Number(source[row] === label);
  }
  return column;
}

/** For the indicators of one term: in each row, the index of the one that is 1, or −1 where none is. */
export function indicatorCodes(
  indicators: readonly Coefficient[],
  covariates: readonly Covariate[],
  values: CovariateValues,
  rows: number,
): Int32Array {
  const cells = new Int32Array(rows);
  const cellOfIndicator = indicators.map(() => 0);
  let size = 1;
  indicators[0].parts.forEach(({ covariate }, part) => {
    for (let row = 0; row < rows; row++) cells[row] += size * values[covariate][row];
    indicators.forEach(({ parts }, index) => (cellOfIndicator[index] += size * (parts[part].label ?? 0)));
    size *= covariates[covariate].labels?.length ?? 1;
  });
  const indicatorOfCell = new Map(cellOfIndicator.map((cell, index) => [cell, index]));
  return cells.map((cell) => indicatorOfCell.get(cell) ?? -1);
}
