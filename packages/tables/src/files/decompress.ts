// Streams of decompressed bytes, and the file that one is written to.
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { pipeline as pipeTo } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { Decompress } from 'fzstd';
import { tooLarge } from '../errors.js';
import { firstBytes, unsupported } from './signatures.js';
import { readBytes } from './text.js';

/** As in the zstd command. The decoder holds the whole window. */
const MAX_ZSTD_WINDOW = 2 ** 27;
/** Four bytes of zstd can stand for 128 KiB. */
const ZSTD_STEP = 1024;

export function gunzip(path: string): AsyncIterable<Buffer> {
  return pipeline(readBytes(path), createGunzip({ chunkSize: 2 ** 18 }), () => undefined);
}

/** From the header of the first frame (RFC 8878, section 3.1.1.1). The size is 0 where it is not declared. */
function declaredByZstd(start: Buffer): { size: number; window: number } {
  if (start[0] !== 0x28) return { size: 0, window: 0 };
  const [flags = 0, window = 0] = start.subarray(4);
  const isOneSegment = (flags & 0x20) !== 0;
  const at = (isOneSegment ? 5 : 6) + ((1 << (flags & 3)) >> 1);
  const size = start
    .subarray(at, at + (flags >> 6 ? 1 << (flags >> 6) : 0))
    .reduceRight((sum, byte) => 256 * sum + byte, 0);
  return { size, window: isOneSegment ? size : 2 ** (10 + (window >> 3)) };
}

export async function* unzstd(path: string, maxBytes: number): AsyncGenerator<Uint8Array> {
  const { size, window } = declaredByZstd(await firstBytes(path));
  if (size > maxBytes) throw tooLarge(maxBytes);
  if (window > MAX_ZSTD_WINDOW) throw unsupported('zstd with a window above 128 MiB', 'Compress it without --long.');
  const blocks: Uint8Array[] = [];
  const decoder = new Decompress((block) => blocks.push(block));
  for (const chunk of readBytes(path)) {
    for (let at = 0; at < chunk.length; at += ZSTD_STEP) {
      decoder.push(chunk.subarray(at, at + ZSTD_STEP));
      yield* blocks.splice(0);
    }
  }
  decoder.push(new Uint8Array(), true);
  yield* blocks;
}

export function writeWithin(bytes: AsyncIterable<Uint8Array>, path: string, maxBytes: number): Promise<void> {
  async function* measured(): AsyncGenerator<Uint8Array> {
    let total = 0;
    for await (const chunk of bytes) {
      if ((total += chunk.length) > maxBytes) throw tooLarge(maxBytes);
      yield chunk;
    }
  }
  return pipeTo(measured, createWriteStream(path, { highWaterMark: 2 ** 20 }));
}
