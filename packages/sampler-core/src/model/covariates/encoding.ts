// How columns of data become the coefficients of a model. It is stored with a fit, to encode new rows the same way.
import { quoteName } from '../../formula/tokens.js';
import { recoded } from '../../math/coded.js';
import { rowPass } from '../../math/passes.js';
import { newDoubles, newIntegers, type Numbers } from '../../math/shared.js';
import { filled } from '../../math/vectors.js';
import { leavesOf, type Computation, type NumberStep } from './computation.js';
import type { LatentEncoding } from './latent-encoding.js';

/** A column as it is or its logarithm, or else the steps of an expression. Read it through `computationOf`. */
export type Covariate = ({ column: string; transform: 'none' | 'log' | 'factor' } | { computation: Computation }) & {
  /** Null for a numeric covariate. The first label is the baseline. */
  labels: string[] | null;
};

/** The product of its parts: a covariate's value, or where `label` is given, 1 for that label and 0 for others. */
export interface Coefficient {
  name: string;
  parts: { covariate: number; label: number | null }[];
}

/** A coefficient that was left out. Only rows in which it is this sum of the fixed ones can be predicted. */
export interface EmptyCell {
  coefficient: Coefficient;
  sum: { fixed: number; weight: number }[];
}

/** Each is there only where it is more than a column. */
export interface ResponseEncoding {
  response?: Computation;
  trials?: Computation<NumberStep>;
}

export interface Encoding extends ResponseEncoding {
  covariates: Covariate[];
  fixed: Coefficient[];
  emptyCells?: EmptyCell[];
  /** Indices of covariates. */
  offsets: number[];
  factors: { name: string; columns: string[]; coefficients: Coefficient[] }[];
  latent?: LatentEncoding;
}

/** For each covariate, a number or the index of a label in each row. */
export type CovariateValues = readonly (Float64Array | Int32Array)[];

export const MAX_COEFFICIENTS = 500;
export const MAX_LABELS = 200;

export function computationOf(covariate: Covariate): Computation {
  if ('computation' in covariate) return covariate.computation;
  const { column, transform, labels } = covariate;
  const text = quoteName(column);
  if (labels) return { text, root: { step: 'labels', column, seen: labels } };
  const root: NumberStep = { step: 'numbers', column };
  return transform === 'log'
    ? { text: `log(${text})`, root: { step: 'operation', name: 'log', operands: [root] } }
    : { text, root };
}

/** In the short form where that says the same. */
export function storedCovariate(computation: Computation, labels: string[] | null): Covariate {
  const { root } = computation;
  if (root.step === 'labels' || root.step === 'numbers') return { column: root.column, transform: 'none', labels };
  const operand = root.step === 'operation' && root.name === 'log' ? root.operands[0] : null;
  return operand?.step === 'numbers' ? { column: operand.column, transform: 'log', labels } : { computation, labels };
}

/** The columns that a covariate is computed from, once each. */
export function columnsOfCovariate(covariate: Covariate): string[] {
  return [...new Set(leavesOf(computationOf(covariate).root).map(({ column }) => column))];
}

/** The columns that covariates read, once each, with the labels that the fit saw in those that hold a few. */
export function covariateInputs(covariates: readonly Covariate[]): { column: string; labels: string[] | null }[] {
  const inputs = new Map<string, string[] | null>();
  for (const leaf of covariates.flatMap((covariate) => leavesOf(computationOf(covariate).root))) {
    const labels = leaf.step === 'labels' ? leaf.seen : leaf.step === 'truths' ? ['false', 'true'] : null;
    inputs.set(leaf.column, inputs.get(leaf.column) ?? labels ?? null);
  }
  return [...inputs].map(([column, labels]) => ({ column, labels }));
}

export function isIndicator({ parts }: Coefficient): boolean {
  return parts.every(({ label }) => label !== null);
}

const keepLabel = rowPass('keepLabel', 2, (column: Float64Array, source: Numbers, label: number): void => {
  for (let row = 0; row < column.length; row++) column[row] *= Number(source[row] === label);
});

const multiplyBy = rowPass('multiplyBy', 2, (column: Float64Array, source: Numbers): void => {
  for (let row = 0; row < column.length; row++) column[row] *= source[row];
});

export function columnOf({ parts }: Coefficient, values: CovariateValues, rows: number): Float64Array {
  const column = filled(newDoubles(rows), 1);
  for (const { covariate, label } of parts) {
    if (label === null) multiplyBy(column, values[covariate]);
    else keepLabel(column, values[covariate], label);
  }
  return column;
}

const addLabels = rowPass('addLabels', 2, (cells: Int32Array, labels: Numbers, size: number): void => {
  for (let row = 0; row < cells.length; row++) cells[row] += size * labels[row];
});

const findIndicators = rowPass('findIndicators', 1, (cells: Int32Array, cellOfIndicator: number[]): void => {
  const indicatorOfCell = new Map(cellOfIndicator.map((cell, index) => [cell, index]));
  for (let row = 0; row < cells.length; row++) cells[row] = indicatorOfCell.get(cells[row]) ?? -1;
});

/** For the indicators of one term: in each row, the index of the one that is 1, or −1 where none is. */
export function indicatorCodes(
  indicators: readonly Coefficient[],
  covariates: readonly Covariate[],
  values: CovariateValues,
  rows: number,
): Int32Array {
  const cells = newIntegers(rows);
  const cellOfIndicator = indicators.map(() => 0);
  let size = 1;
  indicators[0].parts.forEach(({ covariate }, part) => {
    addLabels(cells, values[covariate], size);
    indicators.forEach(({ parts }, index) => (cellOfIndicator[index] += size * (parts[part].label ?? 0)));
    size *= covariates[covariate].labels?.length ?? 1;
  });
  if (size <= rows) {
    const indicatorOfCell = new Int32Array(size).fill(-1);
    cellOfIndicator.forEach((cell, index) => (indicatorOfCell[cell] = index));
    return recoded(cells, indicatorOfCell);
  }
  findIndicators(cells, cellOfIndicator);
  return cells;
}
