// Turns a file into a stream of text, whatever its encoding.
import { isAscii } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { quoted, TableError } from '../errors.js';

const CHUNK_BYTES = 2 ** 16;

/** Starts from the beginning at each call. */
export type OpenText = () => AsyncIterable<string>;

/** Decodes the bytes that are not UTF-8 as U+FFFD. */
export const LENIENT_UTF8 = 'lenient utf-8';

/** The file is not the UTF-8 that it was taken for. */
export class NotUtf8Error extends Error {}

type Bytes = Iterable<Buffer> | AsyncIterable<Buffer>;

export interface ByteRange {
  start: number;
  end: number;
}

/** It blocks, since a reader has its thread to itself, and handing each read to another costs more than the read. */
export function* readBytes(
  path: string,
  { start, end }: ByteRange = { start: 0, end: Infinity },
): Generator<Buffer, void> {
  const file = openSync(path, 'r');
  try {
    for (let at = start; at < end;) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - at));
      const length = readSync(file, chunk, 0, chunk.length, at);
      if (length === 0) return;
      at += length;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(file);
  }
}

/** Where the line after the next line feed starts; null if there is none nearby. */
export function lineEndAfter(path: string, start: number): number | null {
  const [chunk] = readBytes(path, { start, end: Infinity });
  const found = chunk?.indexOf('\n') ?? -1;
  return found < 0 ? null : start + found + 1;
}

/** By the byte-order mark, or else by the zero bytes that UTF-16 has beside every ASCII character. */
function markedEncoding([first, second, third, fourth]: Buffer): string | undefined {
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? 'utf-32le' : 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first !== 0 && second === 0) return 'utf-16le';
  return first === 0 && second !== 0 ? 'utf-16be' : undefined;
}

/** The accented letters and the punctuation of UTF-8, byte by byte. Text in Windows-1252 almost never has these. */
const UTF8_SEQUENCE = /[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]/;

/** Before Windows-1252 is assumed: a file that is partly UTF-8 would have one label spelled in two ways. */
export function firstUtf8Line(bytes: Iterable<Buffer>): number | undefined {
  let line = 1;
  for (const chunk of bytes) {
    const text = chunk.toString('latin1');
    const found = text.search(UTF8_SEQUENCE);
    line += (found < 0 ? text : text.slice(0, found)).split('\n').length - 1;
    if (found >= 0) return line;
  }
  return undefined;
}

/** Called with no chunk at the end. */
type Decoder = (chunk?: Buffer) => string;

function isUtf8(encoding: string): boolean {
  return /^utf-?8$/i.test(encoding);
}

/** Whether the file will be decoded as strict UTF-8, in which any line can be decoded by itself. */
export function readsAsUtf8(path: string, encoding: string): boolean {
  const [start] = readBytes(path, { start: 0, end: 4 });
  return isUtf8((start && markedEncoding(start)) ?? encoding);
}

function createDecoder(encoding: string): Decoder {
  if (encoding !== LENIENT_UTF8 && !isUtf8(encoding)) {
    // Loaded on first use, to keep the start fast.
    const iconv = createRequire(import.meta.url)('iconv-lite') as typeof Iconv;
    if (!iconv.encodingExists(encoding)) {
      throw new TableError(
        'unknown_encoding',
        `The encoding ${quoted(encoding)} is not known. Try utf-8, utf-16le or windows-1252.`,
      );
    }
    const decoder = iconv.getDecoder(encoding);
    return (chunk) => (chunk ? decoder.write(chunk) : (decoder.end() ?? ''));
  }
  const decoder = new TextDecoder('utf-8', { fatal: encoding !== LENIENT_UTF8 });
  let isBetweenCharacters = true;
  return (chunk) => {
    // Several times as fast as the decoder.
    if (chunk && isBetweenCharacters && isAscii(chunk)) return chunk.toString('latin1');
    isBetweenCharacters = (chunk?.at(-1) ?? 0) < 0x80;
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw new NotUtf8Error();
    }
  };
}

async function* decodeWith(bytes: Bytes, encodingOf: (start: Buffer) => string): AsyncGenerator<string> {
  let decode: Decoder | undefined;
  let endedInReturn = false;
  for await (const chunk of bytes) {
    decode ??= createDecoder(encodingOf(chunk));
    const decoded = decode(chunk);
    const text: string = endedInReturn && decoded.startsWith('\n') ? decoded.slice(1) : decoded;
    if (decoded) endedInReturn = decoded.endsWith('\r');
    yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
  yield decode?.() ?? '';
}

/** Text with every line ending as "\n". A mark in the file wins over `encoding`. */
export function decodeText(bytes: Bytes, encoding: string): AsyncIterable<string> {
  return decodeWith(bytes, (start) => markedEncoding(start) ?? encoding);
}

/** The same for lines from the middle of a file. */
export function decodeUtf8(bytes: Iterable<Buffer>): AsyncIterable<string> {
  return decodeWith(bytes, () => 'utf-8');
}

/** At least `length` characters from the start, or all there are. */
export async function headOf(text: AsyncIterable<string>, length: number): Promise<string> {
  let head = '';
  for await (const piece of text) if ((head += piece).length >= length) break;
  return head;
}
