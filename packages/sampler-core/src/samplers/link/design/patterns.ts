// The distinct rows of the fixed covariates, offsets and thresholds. Their part of η is computed once for each.
import type { Arena } from '../../../kernels/arena.js';
import type { RowTerm } from '../../../kernels/row-kernels.js';
import { indices } from '../../../math/buckets.js';
import { distinctRows } from '../../../math/distinct.js';
import { newIntegers } from '../../../math/shared.js';
import type { ColumnSet } from '../../../model/covariates/fixed-design.js';
import type { Model } from '../../../model/model.js';
import { takeFixed, type FixedColumns } from './cells.js';

export interface Patterns {
  count: number;
  /** All fixed columns, and the same as terms. Vectors over them have one more element, which stands for "none". */
  sets: ColumnSet[];
  terms: RowTerm[];
  offset: RowTerm | null;
  thresholds: RowTerm | null;
}

/** Returns the patterns, and that of each cell. Where most cells differ, each is given one of its own. */
export function findPatterns(
  arena: Arena,
  { fixed }: Model,
  cells: number,
  columns: FixedColumns,
): [Patterns, Int32Array] {
  const keys = [
    ...columns.sets.flatMap(({ codes, values }) => [codes, values]),
    columns.offset,
    columns.thresholds,
  ].filter((column) => column !== null);
  const distinct = keys.length
    ? distinctRows(cells, keys, Math.ceil(cells / 2))
    : { kinds: newIntegers(cells), firsts: new Int32Array(1) };
  const { sets, offset, thresholds } = distinct ? takeFixed(columns, distinct.firsts) : columns;

  const stored = fixed.sets.map(({ start, width }, index) => {
    const { codes, values } = sets[index];
    return { start, width, codes: codes && arena.integersFrom(codes), values: values && arena.doublesFrom(values) };
  });
  const patterns = {
    count: distinct?.firsts.length ?? cells,
    sets: stored,
    terms: stored.map(({ start, codes, values }) => ({
      column: start,
      codes: codes && arena.integersFrom(codes.map((code) => (code < 0 ? fixed.width - start : code))),
      values,
    })),
    offset: offset && { column: 0, codes: null, values: arena.doublesFrom(offset) },
    thresholds: thresholds && { column: 0, codes: arena.integersFrom(thresholds), values: null },
  };
  return [patterns, distinct?.kinds ?? indices(cells)];
}
