// Stored segments as a table, each column read as numbers or as labels on demand.
import { parseNumber, unitOf } from '@crosshatch/sampler-core/spelling';
import { quoted, TableError } from '../errors.js';
import { Fingerprints } from './fingerprints.js';
import { LabelList } from './label-list.js';
import { Levels, sortedLevels } from './levels.js';
import { plainNumber } from './plain-number.js';
import { openSegment, type Reading, type Segment, type StoredSegment } from './segment.js';
import { isRead, type ColumnOrder, type Groups, type StoredColumn, type StoredTable } from './stored-table.js';
import { clashingUnits, tellingUnit } from './units.js';
import { wholeLevels } from './whole-levels.js';

type Codes = Segment['codes'];

/** The value of each of a segment's codes. `offset` is the number of rows before it. `firstOfUnit` gathers a cell of each unit. */
function valuesOf(
  name: string,
  labels: LabelList,
  codes: Codes,
  { decimal }: Reading,
  offset: number,
  firstOfUnit: Map<string, string>,
): Float64Array {
  const cell = (index: number): string =>
    `row ${offset + codes.indexOf(index + 1) + 1} holds ${quoted(labels.label(index))}`;
  const values = new Float64Array(labels.count + 1).fill(NaN);
  let hasFraction = false;
  for (let index = 0; index < labels.count; index++) {
    const plain = (values[index + 1] = plainNumber(labels, index, decimal));
    const isFraction = plain !== 0 && Math.abs(plain) < 1;
    // Only the first fraction has anything to say of units.
    if (!Number.isNaN(plain) && (hasFraction || !isFraction)) continue;
    hasFraction ||= isFraction;
    const label = labels.label(index);
    const value = (values[index + 1] = parseNumber(label, decimal ?? '.'));
    if (Number.isNaN(value)) {
      throw new TableError(
        'not_numeric',
        `Column ${quoted(name)} must hold numbers, but ${cell(index)}. Correct that cell, leave it empty, or list it in the "missing" option.`,
      );
    }
    if (decimal === null && value !== parseNumber(label, ',')) {
      throw new TableError(
        'ambiguous_number',
        `In column ${quoted(name)}, ${cell(index)}, whose mark may be for decimals or for thousands. Upload the file with decimal=point or decimal=comma.`,
      );
    }
    const unit = tellingUnit(label, value);
    if (unit !== null && !firstOfUnit.has(unit)) firstOfUnit.set(unit, cell(index));
  }

  const clash = clashingUnits([...firstOfUnit.keys()]);
  if (!clash) return values;
  throw new TableError(
    'mixed_units',
    `In column ${quoted(name)}, ${clash.map((unit) => firstOfUnit.get(unit)).join(' but ')}. Write all of its numbers in one unit.`,
  );
}

function spreadNumbers(ofCode: Float64Array, codes: Codes, target: Float64Array): void {
  for (let row = 0; row < codes.length; row++) target[row] = ofCode[codes[row] as number] as number;
}

/** Apart from `spreadNumbers`, so that each is compiled for its own kind of array. */
function spreadLevels(ofCode: Int32Array, codes: Codes, target: Int32Array): void {
  for (let row = 0; row < codes.length; row++) target[row] = ofCode[codes[row] as number] as number;
}

/** Turns codes into levels where they stand. `counts` has a first place for the level −1. */
function recodeAndCount(ofCode: Int32Array, codes: Int32Array, counts: Int32Array): void {
  for (let row = 0; row < codes.length; row++) {
    const place = (codes[row] = ofCode[codes[row] as number] as number) + 1;
    counts[place] = (counts[place] as number) + 1;
  }
}

export class SegmentedTable {
  readonly rows: number;
  readonly columnNames: readonly string[];
  private readonly columns: readonly StoredColumn[];

  /** With `isShared`, threads can share the arrays that it gives. */
  constructor(
    { rows, columnNames, columns }: StoredTable,
    private readonly isShared = false,
  ) {
    this.rows = rows;
    this.columnNames = columnNames;
    this.columns = columns;
  }

  /** Whether most of the column's distinct values are numbers. */
  holdsNumbers(name: string): boolean {
    const segments = this.segmentsOf(name);
    const takesUnits = segments[0]?.joinsSpellings;
    const judged = segments.map(({ bytes, decimal }) => {
      const isNumber = (label: string): boolean =>
        !Number.isNaN(parseNumber(label, decimal ?? '.')) && (takesUnits ?? !unitOf(label));
      const labels = LabelList.of(openSegment(bytes).json);
      const votes = new Int8Array(labels.count);
      for (let index = 0; index < labels.count; index++)
        votes[index] = !Number.isNaN(plainNumber(labels, index, decimal)) || isNumber(labels.label(index)) ? 1 : -1;
      return { labels, votes };
    });
    const [hasNumbers = false, hasWords] = [1, -1].map((vote) => judged.some(({ votes }) => votes.includes(vote)));
    if (!hasNumbers || !hasWords) return hasNumbers;
    // A label votes once, however many segments have it.
    const seen = new Fingerprints();
    let lead = 0;
    for (const { labels, votes } of judged) seen.addAll(labels, (index) => (lead += votes[index] as number));
    return lead > 0;
  }

  /** NaN where a cell is missing. */
  numbers(name: string): Float64Array {
    const known = this.columnNamed(name)?.numbers;
    if (known) return known;
    const values = new Float64Array(this.room(8 * this.rows));
    const firstOfUnit = new Map<string, string>();
    let offset = 0;
    for (const stored of this.segmentsOf(name)) {
      const { json, codes } = openSegment(stored.bytes);
      spreadNumbers(
        valuesOf(name, LabelList.of(json), codes, stored, offset, firstOfUnit),
        codes,
        values.subarray(offset),
      );
      offset += codes.length;
    }
    return values;
  }

  /** The code is −1 where a cell is missing. */
  labels(name: string): { codes: Int32Array; labels: string[] } {
    const allCodes = new Int32Array(this.room(4 * this.rows));
    const levels = new Levels();
    let offset = 0;
    for (const stored of this.segmentsOf(name)) {
      const { json, codes } = openSegment(stored.bytes);
      spreadLevels(levels.add(json, stored), codes, allCodes.subarray(offset));
      offset += codes.length;
    }
    return { codes: allCodes, labels: levels.labels };
  }

  /** The same with the labels in order, and counted. */
  groups(name: string): Groups {
    const known = this.columnNamed(name)?.groups;
    if (known) return known;
    const segments = this.segmentsOf(name).map((stored) => ({ ...stored, ...openSegment(stored.bytes) }));
    const { labels, ofCodes } = wholeLevels(segments.map(({ json }) => json)) ?? sortedLevels(segments);
    const allCodes = new Int32Array(this.room(4 * this.rows));
    const counts = new Int32Array(this.room(4 * (labels.length + 1)));
    let offset = 0;
    segments.forEach(({ codes }, segment) => {
      // Widened first, so that the loop meets one kind of array.
      allCodes.set(codes, offset);
      recodeAndCount(ofCodes[segment] as Int32Array, allCodes.subarray(offset, (offset += codes.length)), counts);
    });
    return { codes: allCodes, labels, isSorted: true, counts: counts.subarray(1) };
  }

  private room(bytes: number): ArrayBufferLike {
    return new (this.isShared ? SharedArrayBuffer : ArrayBuffer)(bytes);
  }

  private columnNamed(name: string): StoredColumn | undefined {
    return this.columns.find((column) => column.name === name);
  }

  private segmentsOf(name: string): StoredSegment[] {
    const column = this.columnNamed(name);
    if (!column || isRead(column)) throw new Error(`Column ${quoted(name)} was not loaded`);
    const fault = column.segments.find((segment) => segment.fault)?.fault;
    if (fault) throw new TableError(fault.code, fault.message);
    return column.segments;
  }
}

/** A column with a fault is left as it is for the model, which names its faults in order. */
export function readColumn({ rows, column, role }: ColumnOrder): StoredColumn {
  const { name } = column;
  try {
    const table = new SegmentedTable({ rows, columnNames: [name], columns: [column] }, true);
    return { name, segments: [], [role]: table[role](name) };
  } catch (error) {
    if (error instanceof TableError) return column;
    throw error;
  }
}
