// Warnings about labels that were joined, or that may not mean what they seem to.
import { labelKey } from '@crosshatch/sampler-core/spelling';
import { listed, quoted, type Warning } from '../errors.js';
import { MISSING_AMONG_NUMBERS, PERHAPS_MISSING, TOTAL_WORD } from './words.js';

export type Spellings = [string, string];

export interface ColumnLabels {
  name: string;
  merged: Spellings | undefined;
  words: readonly string[];
}

/** One warning for all the columns in which `find` finds something, with what it found. */
export function warnOf<Column extends { name: string }>(
  columns: readonly Column[],
  code: string,
  find: (column: Column) => readonly string[] | string | boolean | undefined,
  message: (list: string) => string,
): Warning[] {
  const items = columns.flatMap((column) => {
    const found = find(column) || [];
    if (found === true) return quoted(column.name);
    const examples = [found].flat().map(quoted);
    return examples.length ? `${examples.join(' and ')} in ${quoted(column.name)}` : [];
  });
  return items.length ? [{ code, message: message(listed(items)) }] : [];
}

export function mergeWarnings(columns: readonly ColumnLabels[]): Warning[] {
  return warnOf(
    columns,
    'labels_merged',
    ({ merged }) => merged,
    (list) =>
      `Two spellings of one value count as one label, such as ${list}. To keep them apart, put a letter before each.`,
  );
}

function differingInCase(words: readonly string[]): Spellings | undefined {
  const firstOf = new Map<string, string>();
  for (const word of words) {
    const folded = word
      .normalize('NFKC')
      .toLowerCase()
      .replace(/(?<=\p{L})\.$/u, '')
      .replace(/\s+/g, ' ')
      .replace(/[‘’]/g, "'")
      .replace(/[–—]/g, '-');
    const first = firstOf.get(folded) ?? word;
    if (first !== word && labelKey(first) !== labelKey(word)) return [first, word];
    firstOf.set(folded, first);
  }
  return undefined;
}

export function caseWarnings(columns: readonly ColumnLabels[]): Warning[] {
  return warnOf(
    columns,
    'similar_labels',
    ({ words }) => differingInCase(words),
    (list) =>
      `Labels that differ only in case, width, spacing or punctuation stay apart, such as ${list}. If they mean the same, spell them alike.`,
  );
}

export function totalWarnings(columns: readonly ColumnLabels[]): Warning[] {
  return warnOf(
    columns,
    'possible_totals',
    ({ words }) => words.find((word) => TOTAL_WORD.test(word)),
    (list) => `Rows that may be totals were kept as data: ${list}. If they are totals, remove them from the file.`,
  );
}

/** Among this many labels, "None" is more likely a missing id than a category. */
const MANY_LABELS = 10;

export function missingWarnings(columns: readonly (ColumnLabels & { hasNumbers: boolean })[]): Warning[] {
  return warnOf(
    columns,
    'possible_missing',
    ({ words, hasNumbers }) =>
      hasNumbers && words.length < MANY_LABELS
        ? words.find((word) => PERHAPS_MISSING.test(word) || MISSING_AMONG_NUMBERS.has(word))
        : words.length >= MANY_LABELS && words.find((word) => MISSING_AMONG_NUMBERS.has(word)),
    (list) => `These were kept as labels: ${list}. If they mean "no value", list them in the "missing" option.`,
  );
}
