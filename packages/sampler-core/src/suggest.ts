import { closest } from 'fastest-levenshtein';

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
