// The labels of a column's segments, with the spellings of each joined.
import { labelKey } from '@crosshatch/sampler-core/spelling';
import type { Warning } from '../errors.js';
import { caseWarnings, mergeWarnings, type Spellings } from './label-warnings.js';
import { decodeSegment, type Reading, type StoredSegment } from './segment.js';

export const MAX_COUNTED = 2_000_000;

/** A level is named by its first spelling, or by the plain number if the same segment has that. Added rows rename none. */
export class Levels {
  readonly labels: string[] = [];
  merged: Spellings | undefined;
  private readonly codeOfKey = new Map<string, number>();
  /** For segments whose spellings stay apart: the labels that are not their own key. */
  private readonly codeOfOddLabel = new Map<string, number>();
  /** The level that each such label's key finds, where no label is the key itself. */
  private readonly codeOfOddKey = new Map<string, number>();

  /** Returns the level of each of the segment's codes, which is −1 for the code 0. */
  add(labels: readonly string[], { decimal, joinsSpellings }: Reading): Int32Array {
    const levels = new Int32Array(labels.length + 1).fill(-1);
    const firstNew = this.labels.length;
    labels.forEach((label, index) => {
      const key = labelKey(label, decimal);
      levels[index + 1] = joinsSpellings ? this.join(label, key, firstNew) : this.keepApart(label, key);
    });
    return levels;
  }

  private join(label: string, key: string, firstNew: number): number {
    const code =
      this.codeOfOddLabel.size === 0
        ? this.codeOfKey.get(key)
        : (this.codeOfOddLabel.get(label) ?? this.codeOfKey.get(key) ?? this.codeOfOddKey.get(key));
    if (code === undefined) return this.create(this.codeOfKey, key, label);
    const name = this.labels[code] as string;
    if (name === label) return code;
    this.merged ??= [name, label];
    if (code >= firstNew && label === key && /\d/.test(key)) this.labels[code] = key;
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

/** `distinct` is null where there are too many to count. The warnings are of spellings that meet among the segments. */
export function countDistinct(
  name: string,
  segments: Iterable<StoredSegment>,
): { distinct: number | null; warnings: Warning[] } {
  const levels = new Levels();
  for (const segment of segments) {
    levels.add(decodeSegment(segment.bytes).labels, segment);
    if (levels.labels.length > MAX_COUNTED) return { distinct: null, warnings: [] };
  }
  const column = { name, merged: levels.merged, words: levels.labels };
  return { distinct: levels.labels.length, warnings: [...mergeWarnings([column]), ...caseWarnings([column])] };
}
