// Describes a column from its segments. Plain numbers are judged by their bytes, and so is text once it is clearly that.
import { labelKey, type DecimalMark } from '@crosshatch/sampler-core/spelling';
import { Fingerprints } from './fingerprints.js';
import { LabelList } from './label-list.js';
import type { Spellings } from './label-warnings.js';
import { MAX_COUNTED } from './levels.js';
import { NumberStyle, type MarkEvidence } from './number-style.js';
import type { Reading } from './segment.js';

export interface ColumnProfile extends Reading {
  name: string;
  type: 'number' | 'text';
  /** Null when there are too many to count. */
  distinct: number | null;
  missing: number;
  segments: number;
}

const MAX_WORDS = 5000;
/** As in 1.5e+07. A label with more that is no digit has no other spelling, unless it is a boolean. */
const MAX_NON_DIGITS = 3;
const [COMMA, MINUS, POINT, ZERO, NINE] = [0x2c, 0x2d, 0x2e, 0x30, 0x39];

export class Profiler {
  readonly numbers = new NumberStyle();
  /** The first of the labels that are no numbers. */
  readonly words: string[] = [];
  /** Two spellings of one label, once it is finished. */
  merged: Spellings | undefined;
  private seen: Fingerprints | null = new Fingerprints();
  /** The labels whose key may be another spelling. */
  private respelled: string[] = [];
  private missing = 0;
  private segments = 0;

  /** Whether some label is a number. */
  get hasNumbers(): boolean {
    return (this.seen?.size ?? Infinity) > this.numbers.words;
  }

  /** Takes a segment's labels, and the number of its cells that have none. */
  add(labels: LabelList, missing: number): void {
    this.segments++;
    this.missing += missing;
    const { seen } = this;
    if (seen) seen.addAll(labels, (index) => this.examine(labels, index));
    else
      for (let index = 0; index < labels.count && this.words.length < MAX_WORDS; index++) this.examine(labels, index);
    if (seen && seen.size > MAX_COUNTED) [this.seen, this.respelled] = [null, []];
  }

  finish(evidence: MarkEvidence): Omit<ColumnProfile, 'name'> {
    const decimal = this.numbers.decimal(evidence);
    const distinct = this.countKeys(decimal);
    const type = distinct !== 0 && this.numbers.reads(decimal ?? '.') ? 'number' : 'text';
    return { type, distinct, missing: this.missing, decimal, joinsSpellings: true, segments: this.segments };
  }

  private examine(labels: LabelList, index: number): void {
    const { bytes } = labels;
    const [first, end] = [labels.start(index), labels.end(index)];
    const start = bytes[first] === MINUS && end - first > 1 ? first + 1 : first;
    let nonDigits = 0;
    let last = 0;
    for (let at = start; at < end && nonDigits <= MAX_NON_DIGITS; at++) {
      if ((bytes[at] as number) >= ZERO && (bytes[at] as number) <= NINE) continue;
      nonDigits++;
      last = at;
    }
    const isFinite = end - start < 300;
    if (nonDigits === 0 && isFinite) return this.numbers.addWhole(end - start);
    const decimals = end - last - 1;
    const isFraction = nonDigits === 1 && isFinite && (bytes[last] === POINT || bytes[last] === COMMA) && decimals > 0;
    const mayBeThousands = decimals === 3 && last - start <= 3 && (bytes[start] !== ZERO || last - start > 1);
    if (isFraction && bytes[end - 1] !== ZERO && !mayBeThousands)
      return this.numbers.addFraction(bytes[last] === POINT ? '.' : ',');

    const isText = this.words.length === MAX_WORDS;
    const mayBeRespelled = (nonDigits <= MAX_NON_DIGITS && (bytes[start] as number) <= NINE) || end - start <= 5;
    if (isText && !mayBeRespelled) return;
    const label = labels.label(index);
    if (!isText && !this.numbers.add(label)) this.words.push(label);
    if (this.seen && mayBeRespelled && labelKey(label, label.includes(',') ? ',' : '.') !== label)
      this.respelled.push(label);
  }

  private countKeys(decimal: DecimalMark | null): number | null {
    const { seen } = this;
    if (!seen) return null;
    const respelled = this.respelled.filter((label) => labelKey(label, decimal) !== label);
    const keys = new LabelList();
    for (const label of respelled) keys.add(labelKey(label, decimal));
    const isNewKey = new Uint8Array(keys.count);
    seen.addAll(keys, (index) => (isNewKey[index] = 1));
    const second = respelled[isNewKey.indexOf(0)];
    if (second !== undefined) {
      const key = labelKey(second, decimal);
      this.merged = [respelled.find((label) => label !== second && labelKey(label, decimal) === key) ?? key, second];
    }
    return seen.size - respelled.length;
  }
}
