// The fast way through delimited text. It takes only lines that leave a parser nothing to decide, and stops at any other.
import type { ColumnWriter } from '../../columns/column-writer.js';

const QUOTE = 0x22;
const LINE_FEED = 0x0a;
const HASH = 0x23;
const BYTE_ORDER_MARK = 0xfeff;

function isVisibleAscii(character: number): boolean {
  return character > 0x20 && character < 0x7f;
}

/**
 * A plain line ends in a line feed, has a cell for each column, and has a cell that starts visibly. Its quotes enclose
 * whole cells, which hold no quote or line feed. It starts neither as a comment nor as the header does. Only lines that
 * end by `limit` are taken. Returns how many, and where the rest starts.
 */
export function pushPlainLines(
  text: string,
  limit: number,
  delimiter: string,
  columns: readonly ColumnWriter[],
  firstName: string | undefined,
): { lines: number; rest: number } {
  const separator = delimiter.charCodeAt(0);
  const initial = firstName?.charCodeAt(0);
  const isDoubled = delimiter.length === 2;
  const last = text.lastIndexOf('\n', limit);
  const bounds = new Int32Array(2 * columns.length);
  let lines = 0;
  let rest = 0;
  for (; rest <= last; lines++) {
    let at = rest;
    let hasContent = false;
    for (let cell = 0; cell < bounds.length; cell += 2) {
      let character = text.charCodeAt(at);
      const isQuoted = character === QUOTE;
      if (isQuoted) character = text.charCodeAt(++at);
      const closer = isQuoted ? QUOTE : separator;
      hasContent ||= character !== closer && isVisibleAscii(character);
      bounds[cell] = at;
      while (character !== closer && character !== LINE_FEED) character = text.charCodeAt(++at);
      bounds[cell + 1] = at;
      if (isQuoted) character = character === QUOTE ? text.charCodeAt(++at) : QUOTE;
      if (character !== (cell + 2 < bounds.length ? separator : LINE_FEED)) return { lines, rest };
      at++;
      if (isDoubled && character === separator && text.charCodeAt(at++) !== separator) return { lines, rest };
    }
    const start = bounds[0] as number;
    const opening = text.charCodeAt(start);
    if (!hasContent || opening === BYTE_ORDER_MARK || (opening === HASH && text[start + 1] === ' ')) break;
    const isAsLong = (bounds[1] as number) - start === firstName?.length;
    if (isAsLong && (firstName === '' || (opening === initial && text.startsWith(firstName, start)))) break;
    for (let index = 0; index < columns.length; index++)
      (columns[index] as ColumnWriter).push(text, bounds[2 * index], bounds[2 * index + 1]);
    rest = at;
  }
  return { lines, rest };
}
