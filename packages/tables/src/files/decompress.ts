// Streams of decompressed bytes, and the file that one is written to.
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { pipeline as pipeTo } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { tooLarge } from '../errors.js';
import { readBytes } from './text.js';

export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** It verifies each member's checksum and size. */
export function gunzip(path: string): AsyncIterable<Buffer> {
  return pipeline(readBytes(path), createGunzip({ chunkSize: 2 ** 18 }), () => undefined);
}

export function writeWithin(bytes: Chunks, path: string, maxBytes: number): Promise<void> {
  async function* measured(): AsyncGenerator<Uint8Array> {
    let total = 0;
    for await (const chunk of bytes) {
      if ((total += chunk.length) > maxBytes) throw tooLarge(maxBytes);
      yield chunk;
    }
  }
  return pipeTo(measured, createWriteStream(path, { highWaterMark: 2 ** 20 }));
}
