// The stored form of a run of one column's cells. Cells stay text, since only a model knows how to read them.
//
//   u32 rows | u32 length of the labels | u32 bytes per code | labels as a JSON array | padding to 4 | codes
//
// All little-endian. Code 0 is a missing cell, and code c is labels[c − 1].
// A label may come more than once.
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import type { DecimalMark } from '@crosshatch/sampler-core/spelling';
import type { Fault } from '../errors.js';

export interface Segment {
  labels: string[];
  codes: Uint8Array | Uint16Array | Uint32Array;
}

/** How the cells of a column of one upload are to be read. */
export interface Reading {
  /** Null where the numbers can be read either way, as in 1,234. */
  decimal: DecimalMark | null;
  /** Absent from uploads of the first release, in which 7 and 7.0 are two labels, and 12% is a label. */
  joinsSpellings?: true;
  fault?: Fault;
}

export interface StoredSegment extends Reading {
  bytes: Uint8Array;
}

const HEADER_BYTES = 12;

function codesAt(buffer: ArrayBufferLike, offset: number, rows: number, width: number): Segment['codes'] {
  if (width === 1) return new Uint8Array(buffer, offset, rows);
  return width === 2 ? new Uint16Array(buffer, offset, rows) : new Uint32Array(buffer, offset, rows);
}

function codesOffset(labelBytes: number): number {
  return HEADER_BYTES + 4 * Math.ceil(labelBytes / 4);
}

/** `text` is the JSON array of `count` labels. */
export function encodeSegment(text: Uint8Array, count: number, codes: Segment['codes']): Uint8Array {
  const width = count < 2 ** 8 ? 1 : count < 2 ** 16 ? 2 : 4;
  const bytes = new Uint8Array(codesOffset(text.length) + width * codes.length);
  new Uint32Array(bytes.buffer, 0, 3).set([codes.length, text.length, width]);
  bytes.set(text, HEADER_BYTES);
  codesAt(bytes.buffer, codesOffset(text.length), codes.length, width).set(codes);
  return bytes;
}

/** With its labels as the bytes of their JSON. */
export function openSegment(stored: Uint8Array): { json: Buffer; codes: Segment['codes'] } {
  const { buffer, byteOffset } = stored.byteOffset % 4 === 0 ? stored : new Uint8Array(stored);
  const [rows = 0, labelBytes = 0, width = 0] = new Uint32Array(buffer, byteOffset, 3);
  return {
    json: Buffer.from(buffer, byteOffset + HEADER_BYTES, labelBytes),
    codes: codesAt(buffer, byteOffset + codesOffset(labelBytes), rows, width),
  };
}

export function countMissing(codes: Segment['codes']): number {
  let missing = 0;
  // Most columns have none, which `indexOf` is quickest to find.
  for (let row = codes.indexOf(0); row >= 0 && row < codes.length; row++) if (codes[row] === 0) missing++;
  return missing;
}

/** A segment in a file, with all that describing it needs of its codes. */
export interface SegmentFile {
  path: string;
  rows: number;
  missing: number;
  labelBytes: number;
}

export function writeSegmentFile(path: string, segment: Uint8Array): SegmentFile {
  writeFileSync(path, segment);
  const { json, codes } = openSegment(segment);
  return { path, rows: codes.length, missing: countMissing(codes), labelBytes: json.length };
}

/** The bytes of their JSON. */
export function readLabels({ path, labelBytes }: SegmentFile): Uint8Array {
  const [json, file] = [new Uint8Array(labelBytes), openSync(path, 'r')];
  try {
    if (readSync(file, json, 0, labelBytes, HEADER_BYTES) < labelBytes) throw new Error(`${path} is cut short`);
    return json;
  } finally {
    closeSync(file);
  }
}

export function decodeSegment(stored: Uint8Array): Segment {
  const { json, codes } = openSegment(stored);
  return { labels: JSON.parse(json.toString()) as string[], codes };
}

/** A column that fits in one segment, from cells that are clean already. */
export function segmentOf(cells: readonly string[]): StoredSegment {
  const codeOf = new Map([...new Set(cells)].map((label, index) => [label, index + 1]));
  const codes = Uint32Array.from(cells, (cell) => codeOf.get(cell) ?? 0);
  const json = Buffer.from(JSON.stringify([...codeOf.keys()]));
  return { bytes: encodeSegment(json, codeOf.size, codes), decimal: '.', joinsSpellings: true };
}
