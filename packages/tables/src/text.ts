// Turns a file into a stream of text, whatever its compression and encoding.
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import { quoted, TableError, tooLarge } from './errors.js';

const CHUNK_BYTES = 2 ** 16;

/** The file is not the UTF-8 that it was taken for. */
export class NotUtf8Error extends Error {}

export async function isGzipped(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 0);
    return buffer[0] === 0x1f && buffer[1] === 0x8b;
  } finally {
    await file.close();
  }
}

/** The bytes of a file, decompressed if need be. */
export async function* readBytes(path: string, maxBytes: number): AsyncGenerator<Buffer> {
  const gzipped = await isGzipped(path);
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const source = gzipped ? pipeline(file, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined) : file;
  let total = 0;
  try {
    for await (const chunk of source as AsyncIterable<Buffer>) {
      total += chunk.length;
      if (total > maxBytes) throw tooLarge(maxBytes);
      yield chunk;
    }
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) throw error;
    throw new TableError(
      'malformed_file',
      `The gzip data are damaged or cut short (${error.message}). Compress and send the file again.`,
    );
  }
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
export async function refuseMixedEncoding(bytes: AsyncIterable<Buffer>): Promise<void> {
  let line = 1;
  for await (const chunk of bytes) {
    const text = chunk.toString('latin1');
    const found = text.search(UTF8_SEQUENCE);
    line += (found < 0 ? text : text.slice(0, found)).split('\n').length - 1;
    if (found < 0) continue;
    throw new TableError(
      'malformed_file',
      `The file's encoding is unclear: line ${line} looks like UTF-8, but other bytes are not. Save it as UTF-8, or set the "encoding" option.`,
    );
  }
}

/** Called with no chunk at the end. */
type Decoder = (chunk?: Buffer) => string;

function createDecoder(encoding: string): Decoder {
  if (!/^utf-?8$/i.test(encoding)) {
    if (!iconv.encodingExists(encoding)) {
      throw new TableError(
        'unknown_encoding',
        `The encoding ${quoted(encoding)} is not known. Try utf-8, utf-16le or windows-1252.`,
      );
    }
    const decoder = iconv.getDecoder(encoding);
    return (chunk) => (chunk ? decoder.write(chunk) : (decoder.end() ?? ''));
  }
  const decoder = new TextDecoder('utf-8', { fatal: true });
  return (chunk) => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw new NotUtf8Error();
    }
  };
}

/** Text with every line ending as "\n". A mark in the file wins over `encoding`. */
export async function* decodeText(bytes: AsyncIterable<Buffer>, encoding: string): AsyncGenerator<string> {
  let decode: Decoder | undefined;
  let endedInReturn = false;
  for await (const chunk of bytes) {
    decode ??= createDecoder(markedEncoding(chunk) ?? encoding);
    const decoded = decode(chunk);
    const text: string = endedInReturn && decoded.startsWith('\n') ? decoded.slice(1) : decoded;
    if (decoded) endedInReturn = decoded.endsWith('\r');
    if (text.includes('\0'))
      throw new TableError(
        'unsupported_format',
        'The file is not text: it holds NUL bytes. Send CSV, TSV, JSON, JSON Lines, Parquet or xlsx.',
      );
    yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
  yield decode?.() ?? '';
}

/** Reads at least `length` characters ahead, or all there are. The returned stream still starts at the beginning. */
export async function peek(
  text: AsyncGenerator<string>,
  length: number,
): Promise<{ head: string; text: AsyncIterable<string> }> {
  let head = '';
  while (head.length < length) {
    const next = await text.next();
    if (next.done) break;
    head += next.value;
  }
  async function* whole(): AsyncGenerator<string> {
    yield head;
    yield* text;
  }
  return { head, text: whole() };
}
