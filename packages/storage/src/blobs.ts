// Large values, cut into chunks so that none stalls the store. A group of blobs is written once and removed whole.
//
// A chunk is: "CXHB" | u32 format | f64 length of the whole blob | up to CHUNK_BYTES of it. All little-endian.
import { open } from 'node:fs/promises';
import { ProblemError } from '@crosshatch/contract';
import PQueue from 'p-queue';
import { GROUP_OWNERS, type ChunkBackend } from './backend.js';
import { checkFormat, FORMAT } from './format.js';
import type { Transaction } from './records.js';

export const CHUNK_BYTES = 2 ** 18;
const HEADER_BYTES = 16;
const CHUNKS_IN_FLIGHT = 16;
/** Over all blobs, so that copying their first chunks does not hold up the event loop. */
const WRITES_IN_FLIGHT = 32;

/** Bytes that are still being made, from the first on. */
interface Filling extends ArrayBufferView {
  /** Resolves once this many are in place. */
  until(bytes: number): Promise<unknown>;
}

export type Pieces = (ArrayBufferView | Filling)[];

/** Resolves once the pieces are in place up to byte `end`. */
async function filledTo(pieces: Pieces, end: number): Promise<void> {
  let left = end;
  for (const piece of pieces) {
    if ('until' in piece) await piece.until(left);
    left -= piece.byteLength;
  }
}

function chunksIn(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / CHUNK_BYTES));
}

async function inBatches(first: number, end: number, work: (index: number) => Promise<void>): Promise<void> {
  for (let start = first; start < end; start += CHUNKS_IN_FLIGHT) {
    await Promise.all(
      Array.from({ length: Math.min(CHUNKS_IN_FLIGHT, end - start) }, (_, offset) => work(start + offset)),
    );
  }
}

/** Fills `target` from byte `start` of the pieces on, as far as they reach. Returns the number of bytes. */
function copyFrom(pieces: readonly ArrayBufferView[], start: number, target: Buffer): number {
  let [skipped, copied] = [start, 0];
  for (const { buffer, byteOffset, byteLength } of pieces) {
    if (skipped < byteLength) copied += Buffer.from(buffer, byteOffset, byteLength).copy(target, copied, skipped);
    skipped = Math.max(0, skipped - byteLength);
  }
  return copied;
}

export class Blobs {
  private readonly writes = new PQueue({ concurrency: WRITES_IN_FLIGHT });
  /** Fresh memory costs more in page faults than the copy into it. */
  private readonly spareBuffers: Buffer[] = [];

  constructor(private readonly backend: ChunkBackend) {}

  /** Stores the pieces end to end, as one blob. They must not change meanwhile. */
  write(group: string, name: string, ...pieces: Pieces): Promise<void> {
    const length = pieces.reduce((total, { byteLength }) => total + byteLength, 0);
    return inBatches(0, chunksIn(length), async (index) => {
      await filledTo(pieces, (index + 1) * CHUNK_BYTES);
      await this.writeChunk(group, `${name}#${index}`, length, (room) => copyFrom(pieces, index * CHUNK_BYTES, room));
    });
  }

  /** The same for a file, which is never in memory whole. */
  async writeFile(group: string, name: string, path: string): Promise<void> {
    const file = await open(path);
    try {
      const { size } = await file.stat();
      await inBatches(0, chunksIn(size), (index) =>
        this.writeChunk(group, `${name}#${index}`, size, async (room) => {
          const length = Math.min(CHUNK_BYTES, size - index * CHUNK_BYTES);
          const { bytesRead } = await file.read(room, 0, length, index * CHUNK_BYTES);
          if (bytesRead < length) throw new Error(`${path} is cut short`);
          return length;
        }),
      );
    } finally {
      await file.close();
    }
  }

  /** The bytes from `start` up to `end`, or all of them, in a buffer of their own. */
  read(group: string, name: string, start = 0, end = Infinity): Promise<Uint8Array<ArrayBuffer>> {
    return this.readInto((length) => new Uint8Array(length), group, name, start, end);
  }

  /** All of the bytes, in memory that threads can share. */
  readShared(group: string, name: string): Promise<Uint8Array<SharedArrayBuffer>> {
    return this.readInto((length) => new Uint8Array(new SharedArrayBuffer(length)), group, name);
  }

  /** Makes a finished group permanent, together with the record that refers to it. */
  adopt(transaction: Transaction, group: string, owner: string): void {
    transaction.put(GROUP_OWNERS, group, { owner });
  }

  release(transaction: Transaction, group: string): void {
    transaction.remove(GROUP_OWNERS, group);
    transaction.afterCommit(() => this.remove(group));
  }

  remove(group: string): Promise<void> {
    return this.backend.remove(group);
  }

  groups(): Promise<string[]> {
    return this.backend.groups();
  }

  /** The bytes from `start` up to `end`, or all of them, in the room that `allocate` gives. */
  async readInto<Memory extends ArrayBufferLike>(
    allocate: (length: number) => Uint8Array<Memory>,
    group: string,
    name: string,
    start = 0,
    end = Infinity,
  ): Promise<Uint8Array<Memory>> {
    const firstIndex = Math.floor(start / CHUNK_BYTES);
    const first = await this.chunk(group, name, firstIndex);
    const bytes = allocate(Math.min(end, first.readDoubleLE(8)) - start);
    await inBatches(firstIndex, Math.ceil((start + bytes.length) / CHUNK_BYTES), async (index) => {
      const chunk = index === firstIndex ? first : await this.chunk(group, name, index);
      const offset = index * CHUNK_BYTES - start;
      chunk.copy(bytes, Math.max(0, offset), HEADER_BYTES + Math.max(0, -offset));
    });
    return bytes;
  }

  /** `length` is the whole blob's. `fill` returns how many bytes it has put in the room. */
  private writeChunk(
    group: string,
    key: string,
    length: number,
    fill: (room: Buffer) => number | Promise<number>,
  ): Promise<void> {
    return this.writes.add(async () => {
      const buffer = this.spareBuffers.pop() ?? Buffer.allocUnsafeSlow(HEADER_BYTES + CHUNK_BYTES);
      buffer.write('CXHB');
      buffer.writeUInt32LE(FORMAT, 4);
      buffer.writeDoubleLE(length, 8);
      const size = await fill(buffer.subarray(HEADER_BYTES));
      await this.backend.put(group, key, buffer.subarray(0, HEADER_BYTES + size));
      this.spareBuffers.push(buffer);
    });
  }

  private async chunk(group: string, name: string, index: number): Promise<Buffer> {
    const chunk = await this.backend.get(group, `${name}#${index}`);
    if (!chunk) throw new ProblemError(404, 'not_found', 'The stored data were deleted while they were being read.');
    checkFormat(chunk.readUInt32LE(4), `The blob "${group}/${name}"`);
    return chunk;
  }
}
