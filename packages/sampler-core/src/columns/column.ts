// One column of data. Its role decides whether it is read as numbers or as labels.

/** Row i has the label labels[codes[i]], or none where the code is −1. */
export interface LabelColumn {
  codes: Int32Array;
  labels: readonly string[];
  /** The rows of each label, where they have been counted. */
  counts?: Int32Array;
  /** The labels are in the order of a factor's levels. */
  isSorted?: boolean;
}

export interface Column {
  name: string;
  /** Whether most of its distinct values are numbers. */
  holdsNumbers(): boolean;
  /** NaN where a cell is missing. Throws if a cell holds anything but a finite number. */
  numbers(): Float64Array;
  labels(): LabelColumn;
}

/** Orders by code point, where `<` would put characters beyond U+FFFF before U+E000. */
export function compareCodePoints(left: string, right: string): number {
  for (let i = 0; i < left.length && i < right.length; i++) {
    if (left.charCodeAt(i) !== right.charCodeAt(i)) return (left.codePointAt(i) ?? 0) - (right.codePointAt(i) ?? 0);
  }
  return left.length - right.length;
}
