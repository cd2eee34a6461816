// Decodes an LZ4 frame. The library's own reader verifies no checksum, and loses its place where blocks have theirs.
import lz4 from 'lz4js';
import { xxh32 } from './checksums.js';

const MAGIC = 0x184d2204;
const FLAGS = { blockChecksums: 0x10, size: 0x08, checksum: 0x04 };
/** Set in the size of a block that is stored as it is. */
const STORED = 2 ** 31;

/** A buffer of Arrow: one frame, of a length that is known. */
export function unlz4Buffer(bytes: Uint8Array, length: number): Uint8Array {
  const input = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  function take(count: number): Buffer {
    if (at + count > input.length) throw new Error('a buffer ends inside its frame of LZ4');
    return input.subarray(at, (at += count));
  }
  function verify(content: Uint8Array): void {
    if (take(4).readUInt32LE() !== xxh32(content)) throw new Error('a buffer fails its checksum');
  }

  if (take(4).readUInt32LE() !== MAGIC) throw new Error('a compressed buffer is not a frame of LZ4');
  const flags = input[at] ?? 0;
  const descriptor = take(flags & FLAGS.size ? 10 : 2);
  if (take(1)[0] !== ((xxh32(descriptor) >> 8) & 255)) throw new Error("a buffer's header fails its checksum");
  const output = new Uint8Array(length);
  let filled = 0;
  for (let size; filled <= length && (size = take(4).readUInt32LE()) !== 0;) {
    const block = take(size % STORED);
    if (flags & FLAGS.blockChecksums) verify(block);
    if (size < STORED) filled = lz4.decompressBlock(block, output, 0, block.length, filled);
    else if ((filled += block.length) <= length) output.set(block, filled - block.length);
  }
  if (filled !== length) throw new Error('a buffer does not have the size that it declares');
  if (flags & FLAGS.checksum) verify(output);
  return output;
}
