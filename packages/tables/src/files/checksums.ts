// The checksums that compressed files and archives carry.
import zlib from 'node:zlib';
import xxhash, { type XXHash } from 'xxhash-wasm';

/** The library copies what it hashes into a memory that never shrinks. */
const STEP_BYTES = 2 ** 17;
const CRC_POLYNOMIAL = 0xedb88320;
const CRC_OF_BYTE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? CRC_POLYNOMIAL : 0);
  return remainder;
});

const hashes = await xxhash();

function fed<Digest>(hash: XXHash<Digest>, bytes: Uint8Array): XXHash<Digest> {
  for (let at = 0; at < bytes.length; at += STEP_BYTES) hash.update(bytes.subarray(at, at + STEP_BYTES));
  return hash;
}

/** As LZ4 has it. */
export function xxh32(bytes: Uint8Array): number {
  return fed(hashes.create32(), bytes).digest();
}

/** The low half of XXH64. */
export class ZstdChecksum {
  private readonly hash = hashes.create64();

  add(bytes: Uint8Array): this {
    fed(this.hash, bytes);
    return this;
  }

  get value(): number {
    return Number(BigInt.asUintN(32, this.hash.digest()));
  }
}

/** As zip and Parquet have it. `earlier` is that of the bytes before these. */
export function crc32(bytes: Uint8Array, earlier = 0): number {
  // Node has had it since 20.15.
  const native = (zlib as Partial<typeof zlib>).crc32;
  if (native) return native(bytes, earlier);
  let remainder = ~earlier;
  for (let at = 0; at < bytes.length; at++)
    remainder = (remainder >>> 8) ^ (CRC_OF_BYTE[(remainder ^ (bytes[at] as number)) & 255] as number);
  return ~remainder >>> 0;
}
