// The levels of a column of ids that are small whole numbers. These have one spelling each, so they need no hashing and
// no sorting, and become strings only once.

export interface SortedLevels {
  /** In the order of their text. */
  labels: string[];
  /** For each segment, the level of each of its codes, which is −1 for the code 0. */
  ofCodes: Int32Array[];
}

const [QUOTE, ZERO] = [0x22, 0x30];
const MAX_DIGITS = 8;
/** The table of all numbers up to the greatest may have this many places for each label. */
const PLACES_PER_LABEL = 16;

/** The number of each code of a segment. Null unless every label is just digits, without a leading zero. */
function numbersOf(json: Uint8Array): Int32Array | null {
  const numbers = new Int32Array(2 + (json.length >> 2));
  let count = 0;
  numbers[count++] = -1;
  for (let at = 2; at < json.length; at += 3) {
    const start = at;
    let value = 0;
    for (; json[at] !== QUOTE; at++) {
      const digit = (json[at] as number) - ZERO;
      if (!(digit >= 0 && digit <= 9) || at - start === MAX_DIGITS) return null;
      value = 10 * value + digit;
    }
    if (at === start || (json[start] === ZERO && at > start + 1)) return null;
    numbers[count++] = value;
  }
  return numbers.subarray(0, count);
}

function greatestOf(numbers: Int32Array): number {
  let greatest = 0;
  for (let code = 1; code < numbers.length; code++) greatest = Math.max(greatest, numbers[code] as number);
  return greatest;
}

function mark(numbers: Int32Array, table: Int32Array): void {
  for (let code = 1; code < numbers.length; code++) table[numbers[code] as number] = 1;
}

/** Replaces the number of each code but 0 by its entry in `table`. */
export function renumber(numbers: Int32Array, table: Int32Array): void {
  for (let code = 1; code < numbers.length; code++) numbers[code] = table[numbers[code] as number] as number;
}

/** Gives each marked number its level, in the order 0, 1, 10, 100, 101, … 2, and returns their labels. */
function numberInTextOrder(table: Int32Array): string[] {
  const labels: string[] = [];
  for (let left = table.length, value = 0; left > 0; left--) {
    if (table[value]) table[value] = labels.push(String(value)) - 1;
    if (value > 0 && 10 * value < table.length) value *= 10;
    else {
      while (value > 0 && (value % 10 === 9 || value + 1 === table.length)) value = Math.floor(value / 10);
      value++;
    }
  }
  return labels;
}

/** `jsons` are the segments' labels. Null if some are of another kind, or the numbers are too far apart. */
export function wholeLevels(jsons: readonly Uint8Array[]): SortedLevels | null {
  const ofCodes: Int32Array[] = [];
  for (const json of jsons) {
    const numbers = numbersOf(json);
    if (!numbers) return null;
    ofCodes.push(numbers);
  }
  const places = 1 + ofCodes.reduce((greatest, numbers) => Math.max(greatest, greatestOf(numbers)), 0);
  if (places > PLACES_PER_LABEL * ofCodes.reduce((total, { length }) => total + length, 0)) return null;

  const table = new Int32Array(places);
  for (const numbers of ofCodes) mark(numbers, table);
  const labels = numberInTextOrder(table);
  for (const numbers of ofCodes) renumber(numbers, table);
  return { labels, ofCodes };
}
