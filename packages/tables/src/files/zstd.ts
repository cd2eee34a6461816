// Decodes zstd a frame at a time (RFC 8878), since the library passes over a frame's checksum and its declared size.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { decompress, Decompress } from 'fzstd';
import { tooLarge } from '../errors.js';
import { ZstdChecksum } from './checksums.js';
import { unsupported } from './signatures.js';
import { readBytes, type ByteRange } from './text.js';

const MAGIC = 0xfd2fb528;
/** With any last digit. Such a frame holds no content. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const REPEATED_BYTE_BLOCK = 1;
/** As in the zstd command. The decoder holds the whole window. */
const MAX_WINDOW = 2 ** 27;
/** Four bytes of zstd can stand for 128 KiB. */
const STEP_BYTES = 1024;

interface Source {
  length: number;
  /** Within the length. */
  bytesAt(start: number, count: number): Uint8Array;
}

interface Frame extends ByteRange {
  window: number;
  /** Of its content, where it declares them. */
  size: number | null;
  checksum: number | null;
}

function* framesOf(source: Source): Generator<Frame> {
  let at = 0;
  function skip(count: number): number {
    if (at + count > source.length) throw new Error('it ends inside a frame');
    return (at += count) - count;
  }
  const take = (count: number): number =>
    source.bytesAt(skip(count), count).reduceRight((sum, byte) => 256 * sum + byte, 0);

  while (at < source.length) {
    const [start, magic] = [at, take(4)];
    if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) {
      skip(take(4));
      continue;
    }
    if (magic !== MAGIC) throw new Error(`no frame starts at byte ${start}`);
    const flags = take(1);
    const isOneSegment = (flags & 0x20) !== 0;
    const window = isOneSegment ? null : 2 ** (10 + (take(1) >> 3));
    skip((1 << (flags & 3)) >> 1);
    const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(isOneSegment);
    const size = sizeBytes ? take(sizeBytes) + (sizeBytes === 2 ? 256 : 0) : null;
    for (let block = 0; (block & 1) === 0;) {
      block = take(3);
      skip(((block >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : block >> 3);
    }
    const checksum = flags & 4 ? take(4) : null;
    yield { start, end: at, window: window ?? size ?? 0, size, checksum };
  }
}

function verify({ start, size, checksum }: Frame, length: number, sum: () => ZstdChecksum): void {
  if (size !== null && size !== length)
    throw new Error(`the frame at byte ${start} is not of the size that it declares`);
  if (checksum !== null && checksum !== sum().value) throw new Error(`the frame at byte ${start} fails its checksum`);
}

function* decodeFrame(path: string, frame: Frame): Generator<Uint8Array> {
  const sum = new ZstdChecksum();
  const blocks: Uint8Array[] = [];
  let length = 0;
  const decoder = new Decompress((block) => {
    sum.add(block);
    length += block.length;
    blocks.push(block);
  });
  for (const chunk of readBytes(path, frame)) {
    for (let at = 0; at < chunk.length; at += STEP_BYTES) {
      decoder.push(chunk.subarray(at, at + STEP_BYTES));
      yield* blocks.splice(0);
    }
  }
  decoder.push(new Uint8Array(), true);
  verify(frame, length, () => sum);
  yield* blocks;
}

export function* unzstd(path: string, maxBytes: number): Generator<Uint8Array> {
  const file = openSync(path, 'r');
  function bytesAt(start: number, count: number): Uint8Array {
    const bytes = new Uint8Array(count);
    readSync(file, bytes, 0, count, start);
    return bytes;
  }
  try {
    for (const frame of framesOf({ length: fstatSync(file).size, bytesAt })) {
      if ((frame.size ?? 0) > maxBytes) throw tooLarge(maxBytes);
      if (frame.window > MAX_WINDOW)
        throw unsupported('zstd with a window above 128 MiB', 'Compress it without --long.');
      yield* decodeFrame(path, frame);
    }
  } finally {
    closeSync(file);
  }
}

/** A page of Parquet or a buffer of Arrow: one frame, of a length that is known. */
export function unzstdBuffer(input: Uint8Array, length: number): Uint8Array {
  const [frame, another] = framesOf({ length: input.length, bytesAt: (at, count) => input.subarray(at, at + count) });
  if (another || (!frame && length > 0)) throw new Error('a compressed buffer is not one frame of zstd');
  const output = decompress(input, new Uint8Array(length));
  if (frame) verify(frame, length, () => new ZstdChecksum().add(output));
  return output;
}
