// Numbers in text, and pointers from a wrong name to a right one.
import { closest } from 'fastest-levenshtein';

/** With commas between thousands. `toLocaleString` would spend 30 ms loading locale data in every thread. */
export function grouped(count: number): string {
  return Number.isInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ',') : String(count);
}

/** "1 row", "12,000 rows". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function rounded(value: number, digits = 6): number {
  return Number(value.toPrecision(digits));
}

const MAX_NAMED = 5;

/** "a, b, c, d, e and 3 more". */
export function listed(items: readonly string[]): string {
  const rest = items.length - MAX_NAMED;
  return items.slice(0, MAX_NAMED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

const MAX_LISTED = 12;

/** A sentence or two that point from a name that does not exist to those that do. */
export function suggest(wrong: string, names: readonly string[]): string {
  if (names.length === 0) return '';
  const folded = names.map((name) => name.toLowerCase());
  const nearest = names[folded.indexOf(closest(wrong.toLowerCase(), folded))];
  const listing =
    names.length > 1 && names.length <= MAX_LISTED
      ? ` The choices are ${names.map((name) => `"${name}"`).join(', ')}.`
      : '';
  return `Did you mean "${nearest}"?${listing}`;
}
