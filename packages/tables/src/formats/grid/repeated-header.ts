// Knows a header that comes again, as where files were joined end to end, however its cells are padded or composed.
import { cleanCell } from '../../columns/column-writer.js';
import { uncommented } from './heading.js';
import type { Line } from './line.js';

/** What may stand around a name and be no part of it: whatever `trim` removes, a comment's mark, and the marks of ="…". */
const WRAPPING =
  '\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff#="';

/** 1 at the code of each of those characters. */
export const IS_WRAPPING = new Uint8Array(2 ** 16);
for (const character of WRAPPING) IS_WRAPPING[character.charCodeAt(0)] = 1;

/** The cell without its wrapping: as it stands, composed and decomposed. They can be looked for without cleaning each row. */
export function spellingsOf(cell: string): string[] {
  let [start, end] = [0, cell.length];
  while (start < end && IS_WRAPPING[cell.charCodeAt(start)]) start++;
  while (start < end && IS_WRAPPING[cell.charCodeAt(end - 1)]) end--;
  const name = cell.slice(start, end);
  return [...new Set([name, name.normalize('NFC'), name.normalize('NFD')])];
}

export function repeatsOf(header: Line): (line: Line) => boolean {
  const names = header.cells.map(cleanCell);
  const spellings = spellingsOf(header.cells[0] ?? '');
  const hasNames = ({ cells }: Line): boolean => names.every((name, index) => name === (cells[index] ?? ''));
  return (line) => {
    const first = line.cells[line.cells[0] === '#' && names[0] !== '#' ? 1 : 0] ?? '';
    if (names.length < 2 || !spellings.some((name) => first.includes(name))) return false;
    // A pandas index has no name, and ids may start with their column's, so most rows that come here are data.
    if (line.cells.length === names.length && cleanCell(line.cells[1] as string) !== names[1]) return false;
    const clean = { ...line, cells: line.cells.map(cleanCell) };
    return hasNames(clean) || hasNames(uncommented(clean, names.length));
  };
}
