// Describes a column from its segments, and decides how its numbers are written.
import type { DecimalMark } from '../options.js';
import { parseNumber } from './numbers.js';
import { decodeSegment, type Segment } from './segment.js';

export interface ColumnProfile {
  name: string;
  type: 'number' | 'text';
  /** Null when there are too many to count. */
  distinct: number | null;
  missing: number;
  /** Null where the numbers can be read either way, as in 1,234. */
  decimal: DecimalMark | null;
  segments: number;
}

const MAX_COUNTED = 2_000_000;

/** The labels of a column, for as long as they are few enough to hold. */
class LabelSet {
  private labels: Set<string> | null = new Set();

  /** Returns the labels that it had not seen, or may not have. */
  add(labels: readonly string[]): readonly string[] {
    const seen = this.labels;
    if (!seen) return labels;
    const added = labels.filter((label) => seen.size < seen.add(label).size);
    if (seen.size > MAX_COUNTED) this.labels = null;
    return added;
  }

  get size(): number | null {
    return this.labels?.size ?? null;
  }
}

export function countDistinct(segments: Iterable<Uint8Array>): number | null {
  const labels = new LabelSet();
  for (const segment of segments) labels.add(decodeSegment(segment).labels);
  return labels.size;
}

export class Profiler {
  private readonly labels = new LabelSet();
  private readonly unreadable: Record<DecimalMark, number> = { '.': 0, ',': 0 };
  private missing = 0;
  private segments = 0;
  /** A label whose value depends on the decimal mark. */
  private twoFaced: string | null = null;

  add({ labels, codes }: Segment): void {
    this.segments++;
    for (let row = 0; row < codes.length; row++) if (codes[row] === 0) this.missing++;
    for (const label of this.labels.add(labels)) {
      const withPoint = parseNumber(label, '.');
      const withComma = /[.,]/.test(label) ? parseNumber(label, ',') : withPoint;
      if (Number.isNaN(withPoint)) this.unreadable['.']++;
      if (Number.isNaN(withComma)) this.unreadable[',']++;
      if (Math.abs(withPoint - withComma) > 0) this.twoFaced ??= label;
    }
  }

  /** The mark that this column alone proves: the only one under which all of it is numbers. */
  get provenMark(): DecimalMark | null {
    const { '.': point, ',': comma } = this.unreadable;
    if (point === 0 && comma > 0) return '.';
    return comma === 0 && point > 0 ? ',' : null;
  }

  private decimal(fileMark: DecimalMark | null, trustsPoint: boolean): DecimalMark | null {
    const { '.': point, ',': comma } = this.unreadable;
    if (point !== comma) return point < comma ? '.' : ',';
    if (this.twoFaced === null || point > 0 || (trustsPoint && this.twoFaced.includes('.'))) return '.';
    return fileMark;
  }

  /**
   * `given` is the user's choice, and `fileMark` what the other columns prove. With `trustsPoint`, 1.234 is a
   * fraction without further evidence.
   */
  finish(
    name: string,
    given: DecimalMark | undefined,
    fileMark: DecimalMark | null,
    trustsPoint: boolean,
  ): ColumnProfile {
    const decimal = given ?? this.decimal(fileMark, trustsPoint);
    const distinct = this.labels.size;
    const type = distinct !== 0 && this.unreadable[decimal ?? '.'] === 0 ? 'number' : 'text';
    return { name, type, distinct, missing: this.missing, decimal, segments: this.segments };
  }
}
