// What the checks keep of a fit's rows while it samples: plain arrays, which move between threads without a copy.
import { addMultiple } from '../../math/vectors.js';
import { columnOf, indicatorCodes, isIndicator, type Coefficient } from '../../model/covariates/encoding.js';
import type { Frame } from '../../model/frame.js';
import type { Frequencies } from '../../model/frequencies.js';

/** A part of the linear predictor: in each row, the coefficient `codes[row]`, unless that is −1, times `values[row]`. */
export interface RowTerm {
  /** Null where there is one coefficient. */
  codes: Int32Array | null;
  /** Null where all are 1. */
  values: Float64Array | null;
}

export interface CheckedRows {
  response: Float64Array;
  sizes: Float64Array | null;
  frequencies: Frequencies;
  /** Where each row is in the table; null if none was left out before the last. */
  tableRows: Int32Array | null;
  offset: Float64Array | null;
  fixed: (RowTerm & { names: string[] })[];
  /** By factor and then coefficient. */
  effects: RowTerm[][];
}

export function checkedRows(frame: Frame): CheckedRows {
  const { rows, response, frequencies, tableRows, encoding, covariateValues, fixedTerms, factors } = frame;
  const valuesOf = (coefficient: Coefficient): Float64Array | null => {
    const { parts } = coefficient;
    const first = parts.length === 1 ? covariateValues[parts[0].covariate] : null;
    if (first instanceof Float64Array) return first;
    return parts.length ? columnOf(coefficient, covariateValues, rows) : null;
  };
  const offsets = encoding.offsets.map((offset) => covariateValues[offset]);
  return {
    response: response.values,
    sizes: response.sizes,
    frequencies,
    tableRows: tableRows[rows - 1] === rows - 1 ? null : tableRows,
    offset: offsets.length
      ? offsets.reduce<Float64Array>((total, offset) => addMultiple(total, 1, offset), new Float64Array(rows))
      : null,
    fixed: fixedTerms.flatMap((term): CheckedRows['fixed'] => {
      if (term.length < 2 || !isIndicator(term[0]))
        return term.map((coefficient) => ({ names: [coefficient.name], codes: null, values: valuesOf(coefficient) }));
      const codes = indicatorCodes(term, encoding.covariates, covariateValues, rows);
      return [{ names: term.map(({ name }) => name), codes, values: null }];
    }),
    effects: factors.map(({ codes }, factor) =>
      encoding.factors[factor].coefficients.map((coefficient) => ({ codes, values: valuesOf(coefficient) })),
    ),
  };
}
