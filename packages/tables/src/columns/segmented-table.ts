// Stored segments as a table, each column read as numbers or as labels on demand.
import { quoted, TableError } from '../errors.js';
import type { DecimalMark } from '../options.js';
import { parseNumber } from './numbers.js';
import { decodeSegment } from './segment.js';

export interface StoredColumn {
  name: string;
  segments: { bytes: Uint8Array; decimal: DecimalMark | null }[];
}

export class SegmentedTable {
  readonly rows: number;
  readonly columnNames: readonly string[];
  private readonly columns: readonly StoredColumn[];

  /** `columns` need hold only those that will be read. */
  constructor({
    rows,
    columnNames,
    columns,
  }: {
    rows: number;
    columnNames: readonly string[];
    columns: readonly StoredColumn[];
  }) {
    this.rows = rows;
    this.columnNames = columnNames;
    this.columns = columns;
  }

  /** Whether most of the column's distinct values are numbers. */
  holdsNumbers(name: string): boolean {
    let lead = 0;
    for (const { bytes, decimal } of this.segmentsOf(name)) {
      for (const label of decodeSegment(bytes).labels)
        lead += Number.isNaN(parseNumber(label, decimal ?? '.')) ? -1 : 1;
    }
    return lead > 0;
  }

  /** NaN where a cell is missing. */
  numbers(name: string): Float64Array {
    const values = new Float64Array(this.rows);
    let offset = 0;
    for (const { bytes, decimal } of this.segmentsOf(name)) {
      const { labels, codes } = decodeSegment(bytes);
      const valueOfCode = new Float64Array(labels.length + 1).fill(NaN);
      labels.forEach((label, index) => {
        const value = (valueOfCode[index + 1] = parseNumber(label, decimal ?? '.'));
        const isAmbiguous = decimal === null && value !== parseNumber(label, ',');
        if (!Number.isNaN(value) && !isAmbiguous) return;
        const cell = `row ${offset + codes.indexOf(index + 1) + 1} holds ${quoted(label)}`;
        throw isAmbiguous
          ? new TableError(
              'ambiguous_number',
              `In column ${quoted(name)}, ${cell}, which can be read in two ways. Upload the file with decimal=point or decimal=comma.`,
            )
          : new TableError(
              'not_numeric',
              `Column ${quoted(name)} must hold numbers, but ${cell}. Correct that cell, or leave it empty.`,
            );
      });
      for (let row = 0; row < codes.length; row++) values[offset + row] = valueOfCode[codes[row] as number] as number;
      offset += codes.length;
    }
    return values;
  }

  /** The code is −1 where a cell is missing. */
  labels(name: string): { codes: Int32Array; labels: string[] } {
    const allCodes = new Int32Array(this.rows);
    const codeOfLabel = new Map<string, number>();
    let offset = 0;
    for (const { bytes } of this.segmentsOf(name)) {
      const { labels, codes } = decodeSegment(bytes);
      const recode = new Int32Array(labels.length + 1).fill(-1);
      labels.forEach((label, index) => {
        let code = codeOfLabel.get(label);
        if (code === undefined) codeOfLabel.set(label, (code = codeOfLabel.size));
        recode[index + 1] = code;
      });
      for (let row = 0; row < codes.length; row++) allCodes[offset + row] = recode[codes[row] as number] as number;
      offset += codes.length;
    }
    return { codes: allCodes, labels: [...codeOfLabel.keys()] };
  }

  private segmentsOf(name: string): StoredColumn['segments'] {
    const column = this.columns.find((candidate) => candidate.name === name);
    if (!column) throw new Error(`Column ${quoted(name)} was not loaded`);
    return column.segments;
  }
}
