// The fast way through delimited text. It takes only lines that leave a parser nothing to decide, and stops at any other.
import { CELL_WORDS, NO_KEY, SHORT_CELL } from '../../columns/cell-codes.js';
import type { ColumnWriter } from '../../columns/column-writer.js';
import { withRoom } from '../../columns/growth.js';
import { MAX_WHOLE_DIGITS, NOT_WHOLE } from '../../columns/whole-codes.js';
import { IS_WRAPPING, spellingsOf } from '../grid/repeated-header.js';

const QUOTE = 0x22;
const LINE_FEED = 0x0a;
const ZERO = 0x30;
const HASH = 0x23;
const SPACE = 0x20;
const BYTE_ORDER_MARK = 0xfeff;
/** Cells are found this many at a time, and then looked up a column at a time. */
const BATCH_CELLS = 4096;

/** The text in hand. An array is read several times as fast as a string. */
let characters = new Uint16Array(0);
let batch = new Int32Array(0);

interface Scan {
  text: string;
  /** Where the next line starts, and where the last that may be taken ends. */
  rest: number;
  last: number;
  delimiter: string;
  width: number;
  /** By column. */
  wantsWholes: Uint8Array;
  /** Of the header's first name; none if there is no header. */
  spellings: readonly string[];
}

function startsAsData({ text, spellings }: Scan, cellStart: number, cellEnd: number): boolean {
  const opening = characters[cellStart];
  if (opening === BYTE_ORDER_MARK || (opening === HASH && characters[cellStart + 1] === SPACE)) return false;
  let start = cellStart;
  let end = cellEnd;
  while (start < end && IS_WRAPPING[characters[start] as number]) start++;
  while (start < end && IS_WRAPPING[characters[end - 1] as number]) end--;
  for (let index = 0; index < spellings.length; index++) {
    const name = spellings[index] as string;
    if (end - start !== name.length) continue;
    if (start === end) return false;
    // Ids often start as their column's name does, and seldom end so.
    if (characters[end - 1] === name.charCodeAt(name.length - 1) && text.startsWith(name, start)) return false;
  }
  return true;
}

/** Describes the cells of up to `most` lines in `batch`, by column and then line. Returns the number of lines. */
function scanLines(scan: Scan, most: number): number {
  const text = characters;
  const cells = batch;
  const { last, width, wantsWholes } = scan;
  const separator = scan.delimiter.charCodeAt(0);
  const isDoubled = scan.delimiter.length === 2;
  let line = 0;
  for (let at = scan.rest; line < most && at <= last; line++) {
    let hasContent = false;
    for (let column = 0, cell = CELL_WORDS * line; column < width; column++, cell += CELL_WORDS * most) {
      let character = text[at] as number;
      const isQuoted = character === QUOTE;
      if (isQuoted) character = text[++at] as number;
      const closer = isQuoted ? QUOTE : separator;
      hasContent ||= character !== closer && character > SPACE && character < 0x7f;
      const start = at;
      if (wantsWholes[column]) {
        const mostDigits = character === ZERO ? 1 : MAX_WHOLE_DIGITS;
        let value = 0;
        for (; (character - ZERO) >>> 0 < 10; character = text[++at] as number)
          value = (Math.imul(value, 10) + character - ZERO) | 0;
        if (at === start || at - start > mostDigits) value = NOT_WHOLE;
        for (; character !== closer && character !== LINE_FEED; character = text[++at] as number) value = NOT_WHOLE;
        cells[cell + 2] = value;
      } else {
        let low = 0;
        let high = 0;
        let allBits = 0;
        for (; character !== closer && character !== LINE_FEED; character = text[++at] as number) {
          allBits |= character;
          high = (high << 8) | (low >>> 24);
          low = (low << 8) | character;
        }
        cells[cell + 2] = low;
        cells[cell + 3] = at - start > SHORT_CELL || allBits >= 256 ? NO_KEY : high | ((at - start) << 24);
      }
      cells[cell] = start;
      cells[cell + 1] = at;
      if (isQuoted) character = character === QUOTE ? (text[++at] as number) : QUOTE;
      if (character !== (column + 1 < width ? separator : LINE_FEED)) return line;
      at++;
      if (isDoubled && character === separator && text[at++] !== separator) return line;
    }
    if (!hasContent || !startsAsData(scan, cells[CELL_WORDS * line] as number, cells[CELL_WORDS * line + 1] as number))
      break;
    scan.rest = at;
  }
  return line;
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
  // The scan of a whole number would run through such a delimiter.
  if (/\d/.test(delimiter)) return { lines: 0, rest: 0 };
  const width = columns.length;
  const most = Math.ceil(BATCH_CELLS / width);
  characters = withRoom(characters, text.length);
  batch = withRoom(batch, CELL_WORDS * most * width);
  Buffer.from(characters.buffer).write(text, 'utf16le');
  const spellings = firstName === undefined ? [] : spellingsOf(firstName);
  const wantsWholes = new Uint8Array(width);
  const scan = { text, rest: 0, last: text.lastIndexOf('\n', limit), delimiter, width, wantsWholes, spellings };
  let lines = 0;
  for (let found = most; found === most; lines += found) {
    for (let index = 0; index < width; index++) wantsWholes[index] = Number(columns[index]?.wantsWholes);
    found = scanLines(scan, most);
    for (let index = 0; index < width; index++)
      (columns[index] as ColumnWriter).pushAll(text, batch, CELL_WORDS * most * index, found);
  }
  return { lines, rest: scan.rest };
}
