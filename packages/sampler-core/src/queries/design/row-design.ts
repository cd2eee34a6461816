// Many rows encoded at once, a column at a time: for each term of the model, which effect each row takes, and how much of it.
import {
  columnOf,
  indicatorCodes,
  type Coefficient,
  type CovariateValues,
  type Encoding,
} from '../../model/covariates/encoding.js';

/** The level of each row. An unseen level has the code −1 − i, where i is its place in `unseen`. */
export interface RowLevels {
  codes: Int32Array;
  unseen: string[];
}

/** What a fit reads of each row. */
export interface RowValues {
  rows: number;
  covariates: CovariateValues;
  levelsOf(factor: number): RowLevels;
}

/** Fixed coefficients, of which a row takes at most one: `first + codes[row]`, unless the code is −1. */
export interface FixedTerm {
  first: number;
  width: number;
  /** Null where there is only one. */
  codes: Int32Array | null;
  /** Null where every value is 1. */
  values: Float64Array | null;
}

export interface FactorTerm extends RowLevels {
  factor: number;
  /** For each of a level's coefficients. */
  values: (Float64Array | null)[];
}

export interface RowDesign {
  rows: number;
  offsets: CovariateValues;
  fixed: FixedTerm[];
  factors: FactorTerm[];
  /** The two sides of a latent term, or none. */
  latent: RowLevels[];
}

/** Whether to encode a term, given the covariates that it reads, and its factors. */
export type TermChoice = (covariates: readonly number[], factors: readonly number[]) => boolean;

function covariatesOf(coefficients: readonly Coefficient[]): number[] {
  return coefficients.flatMap(({ parts }) => parts.map(({ covariate }) => covariate));
}

/** Runs of coefficients that differ only in their labels. */
function fixedRuns({ fixed }: Encoding): { first: number; coefficients: Coefficient[] }[] {
  const runs: { first: number; coefficients: Coefficient[] }[] = [];
  fixed.forEach((coefficient, index) => {
    const isSameTerm = index > 0 && covariatesOf([fixed[index - 1]]).join() === covariatesOf([coefficient]).join();
    if (isSameTerm) runs[runs.length - 1].coefficients.push(coefficient);
    else runs.push({ first: index, coefficients: [coefficient] });
  });
  return runs;
}

export function encodeRows(encoding: Encoding, source: RowValues, isChosen: TermChoice = () => true): RowDesign {
  const { rows, covariates } = source;
  const only = (isLabel: boolean, { name, parts }: Coefficient): Coefficient => ({
    name,
    parts: parts.filter(({ label }) => (label !== null) === isLabel),
  });
  const valuesOf = (coefficient: Coefficient): Float64Array | null =>
    coefficient.parts.length ? columnOf(coefficient, covariates, rows) : null;

  const fixed = fixedRuns(encoding)
    .filter(({ coefficients }) => isChosen(covariatesOf(coefficients.slice(0, 1)), []))
    .map(({ first, coefficients }) => {
      const indicators = coefficients.map((coefficient) => only(true, coefficient));
      return {
        first,
        width: coefficients.length,
        codes: indicators[0].parts.length ? indicatorCodes(indicators, encoding.covariates, covariates, rows) : null,
        values: valuesOf(only(false, coefficients[0])),
      };
    });
  const sides = encoding.latent?.factors ?? [];
  return {
    rows,
    offsets: encoding.offsets.filter((offset) => isChosen([offset], [])).map((offset) => covariates[offset]),
    fixed,
    factors: encoding.factors.flatMap(({ coefficients }, factor) =>
      isChosen(covariatesOf(coefficients), [factor])
        ? { factor, ...source.levelsOf(factor), values: coefficients.map(valuesOf) }
        : [],
    ),
    latent: sides.length && isChosen([], sides) ? sides.map((factor) => source.levelsOf(factor)) : [],
  };
}

/** Two rows that agree in all of these have the same linear predictor. */
export function columnsOfDesign({ offsets, fixed, factors, latent }: RowDesign): (Int32Array | Float64Array)[] {
  return [
    ...offsets,
    ...latent.map(({ codes }) => codes),
    ...[...fixed, ...factors].flatMap(({ codes, values }) => [codes, values].flat()),
  ].filter((column) => column !== null);
}
