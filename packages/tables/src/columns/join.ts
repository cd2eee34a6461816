// Joins a column's neighbouring segments, wherever that does not change what any cell is read as.
import { labelKey, parseNumber, unitOf } from '@crosshatch/sampler-core/spelling';
import { decodeSegment, encodeSegment, type Reading, type Segment, type StoredSegment } from './segment.js';
import type { StoredColumn } from './stored-table.js';

interface Piece extends Segment {
  reading: Reading;
  /** Whole numbers and words read the same under either decimal mark, and so may join any neighbour. */
  needsItsMark: boolean;
  /** Of its numbers. That of a bare one is empty. */
  units: Set<string>;
}

function dependsOnMark(label: string): boolean {
  return !Object.is(parseNumber(label, '.'), parseNumber(label, ',')) || labelKey(label, '.') !== labelKey(label, ',');
}

function pieceOf({ bytes, ...reading }: StoredSegment): Piece {
  const { labels, codes } = decodeSegment(bytes);
  const numbers = labels.filter((label) => !Number.isNaN(parseNumber(label, reading.decimal ?? '.')));
  return { labels, codes, reading, needsItsMark: labels.some(dependsOnMark), units: new Set(numbers.map(unitOf)) };
}

/** Segments on their way to being one. Labels keep the order in which they first come, which is that of a fit's levels. */
class Run {
  private readonly codeOfLabel = new Map<string, number>();
  private readonly keys = new Set<string>();
  private readonly units = new Set<string>();
  private readonly codes: number[] = [];
  private hasMark = false;

  constructor(private reading: Reading) {}

  takes({ labels, reading, needsItsMark, units }: Piece): boolean {
    return (
      reading.joinsSpellings === this.reading.joinsSpellings &&
      reading.fault?.code === this.reading.fault?.code &&
      (!needsItsMark || !this.hasMark || reading.decimal === this.reading.decimal) &&
      // One segment must keep to one unit.
      new Set([...this.units, ...units]).size <= 1 &&
      // In one segment, a later 7 would rename the level 7.0.
      !labels.some((label) => this.keys.has(label) && !this.codeOfLabel.has(label))
    );
  }

  add({ labels, codes, reading, needsItsMark, units }: Piece): void {
    const { codeOfLabel } = this;
    if (needsItsMark) [this.reading, this.hasMark] = [{ ...this.reading, decimal: reading.decimal }, true];
    for (const unit of units) this.units.add(unit);
    for (const label of labels) {
      if (!codeOfLabel.has(label)) codeOfLabel.set(label, codeOfLabel.size + 1);
      this.keys.add(labelKey(label, reading.decimal));
    }
    const recode = [0, ...labels.map((label) => codeOfLabel.get(label) as number)];
    for (const code of codes) this.codes.push(recode[code] as number);
  }

  encode(): StoredSegment {
    const text = Buffer.from(JSON.stringify([...this.codeOfLabel.keys()]));
    return { ...this.reading, bytes: encodeSegment(text, this.codeOfLabel.size, Uint32Array.from(this.codes)) };
  }
}

export function joinSegments({ name, segments }: StoredColumn): StoredColumn {
  const runs: Run[] = [];
  for (const piece of segments.map(pieceOf)) {
    let run = runs.at(-1);
    if (!run?.takes(piece)) runs.push((run = new Run(piece.reading)));
    run.add(piece);
  }
  return { name, segments: runs.map((run) => run.encode()) };
}
