// What the checks keep of a fit's rows while it samples: plain arrays, which threads share if they are large.
import { cutAt } from '../../math/passes.js';
import { LEAST_SHARED_ROWS, shareable } from '../../math/shared.js';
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

export interface RowRange {
  first: number;
  end: number;
}

const MAX_RANGES = 16;

/** For threads to scan side by side. None where there are too few rows. */
export function rowRanges({ response: { length } }: CheckedRows): RowRange[] {
  const count = Math.min(MAX_RANGES, 2 * Math.floor(length / LEAST_SHARED_ROWS));
  const cut = (index: number): number => cutAt(length, index, count);
  return Array.from({ length: count }, (_, index) => ({ first: cut(index), end: cut(index + 1) }));
}

export function checkedRows(frame: Frame): CheckedRows {
  const { rows, response, frequencies, tableRows, encoding, covariateValues, fixedTerms, factors } = frame;
  const covariates: Partial<Record<number, Float64Array>> = {};
  const valuesOf = (coefficient: Coefficient): Float64Array | null => {
    const { parts } = coefficient;
    const first = parts.length === 1 ? covariateValues[parts[0].covariate] : null;
    if (first instanceof Float64Array) return (covariates[parts[0].covariate] ??= shareable(first));
    return parts.length ? shareable(columnOf(coefficient, covariateValues, rows)) : null;
  };
  const offsets = encoding.offsets.map((offset) => covariateValues[offset]);
  return {
    response: shareable(response.values),
    sizes: shareable(response.sizes),
    frequencies: shareable(frequencies),
    tableRows: tableRows[rows - 1] === rows - 1 ? null : shareable(tableRows),
    offset: offsets.length
      ? shareable(
          offsets.reduce<Float64Array>((total, offset) => addMultiple(total, 1, offset), new Float64Array(rows)),
        )
      : null,
    fixed: fixedTerms.flatMap((term): CheckedRows['fixed'] => {
      if (term.length < 2 || !isIndicator(term[0]))
        return term.map((coefficient) => ({ names: [coefficient.name], codes: null, values: valuesOf(coefficient) }));
      const codes = shareable(indicatorCodes(term, encoding.covariates, covariateValues, rows));
      return [{ names: term.map(({ name }) => name), codes, values: null }];
    }),
    effects: factors.map(({ codes }, factor) =>
      encoding.factors[factor].coefficients.map((coefficient) => ({ codes, values: valuesOf(coefficient) })),
    ),
  };
}
