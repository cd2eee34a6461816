// The labels of a column's segments, with the spellings of each joined.
import { labelKey, sortByLabel } from '@crosshatch/sampler-core/spelling';
import type { Warning } from '../errors.js';
import { CellCodes } from './cell-codes.js';
import { LabelList } from './label-list.js';
import { caseWarnings, mergeWarnings, type Spellings } from './label-warnings.js';
import { openSegment, type Reading, type StoredSegment } from './segment.js';
import { renumber, type SortedLevels } from './whole-levels.js';

export const MAX_COUNTED = 2_000_000;

/** V8 copies a slice this short. A longer one would keep the whole text alive. */
const COPIED_SLICE = 12;

/** `text` has a character for each byte of some JSON, and the bounds are those of a string within its quotes. */
function labelAt(text: string, start: number, end: number): string {
  const raw = text.slice(start, end);
  if (raw.length <= COPIED_SLICE && !/[\\\x80-\xff]/.test(raw)) return raw;
  return JSON.parse(Buffer.from(`"${raw}"`, 'latin1').toString()) as string;
}

/** A level is named by its first spelling, or by the plain number if the same segment has that. Added rows rename none. */
export class Levels {
  readonly labels: string[] = [];
  merged: Spellings | undefined;
  private readonly codeOfKey = new Map<string, number>();
  /** For segments whose spellings stay apart: the labels that are not their own key. */
  private readonly codeOfOddLabel = new Map<string, number>();
  /** The level that each such label's key finds, where no label is the key itself. */
  private readonly codeOfOddKey = new Map<string, number>();

  /** The level of each label as JSON spells it, under `reading`. Later segments mostly repeat the labels of earlier ones. */
  private readonly known = new CellCodes((text, start, end) => this.levelOf(labelAt(text, start, end)));
  private reading: Reading = { decimal: null };
  /** The first level that the segment in hand has made. */
  private firstNew = 0;

  /** Returns the level of each of the segment's codes, which is −1 for the code 0. */
  add(json: Buffer, reading: Reading): Int32Array {
    if (reading.decimal !== this.reading.decimal || reading.joinsSpellings !== this.reading.joinsSpellings)
      this.known.clear();
    this.reading = reading;
    this.firstNew = this.labels.length;
    const list = LabelList.of(json);
    const text = json.toString('latin1');
    const levels = new Int32Array(list.count + 1).fill(-1);
    for (let index = 0; index < list.count; index++)
      levels[index + 1] = this.known.codeOf(text, list.start(index), list.end(index));
    return levels;
  }

  private levelOf(label: string): number {
    const key = labelKey(label, this.reading.decimal);
    return this.reading.joinsSpellings ? this.join(label, key) : this.keepApart(label, key);
  }

  private join(label: string, key: string): number {
    const code =
      this.codeOfOddLabel.size === 0
        ? this.codeOfKey.get(key)
        : (this.codeOfOddLabel.get(label) ?? this.codeOfKey.get(key) ?? this.codeOfOddKey.get(key));
    if (code === undefined) return this.create(this.codeOfKey, key, label);
    const name = this.labels[code] as string;
    if (name === label) return code;
    this.merged ??= [name, label];
    if (code >= this.firstNew && label === key && /\d/.test(key)) this.labels[code] = key;
    return code;
  }

  private keepApart(label: string, key: string): number {
    const codes = label === key ? this.codeOfKey : this.codeOfOddLabel;
    const code = codes.get(label) ?? this.create(codes, label, label);
    if (label !== key && !this.codeOfOddKey.has(key)) this.codeOfOddKey.set(key, code);
    return code;
  }

  private create(codes: Map<string, number>, key: string, label: string): number {
    codes.set(key, this.labels.length);
    return this.labels.push(label) - 1;
  }
}

export function sortedLevels(segments: readonly (Reading & { json: Buffer })[]): SortedLevels {
  const levels = new Levels();
  const ofCodes = segments.map((segment) => levels.add(segment.json, segment));
  const { labels } = levels;
  const order = sortByLabel([...labels.keys()], labels);
  const placeOf = new Int32Array(labels.length);
  order.forEach((level, place) => (placeOf[level] = place));
  for (const ofCode of ofCodes) renumber(ofCode, placeOf);
  return { labels: order.map((level) => labels[level] as string), ofCodes };
}

/** `distinct` is null where there are too many to count. The warnings are of spellings that meet among the segments. */
export function countDistinct(
  name: string,
  segments: Iterable<StoredSegment>,
): { distinct: number | null; warnings: Warning[] } {
  const levels = new Levels();
  for (const segment of segments) {
    levels.add(openSegment(segment.bytes).json, segment);
    if (levels.labels.length > MAX_COUNTED) return { distinct: null, warnings: [] };
  }
  const column = { name, merged: levels.merged, words: levels.labels };
  return { distinct: levels.labels.length, warnings: [...mergeWarnings([column]), ...caseWarnings([column])] };
}
