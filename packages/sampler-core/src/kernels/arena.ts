// Allocation in a shared WebAssembly memory. The arrays are views of it, so posting one to a thread copies nothing.
import { rowsOfPart, teamPartsFor, type Rows } from '../math/passes.js';
import { forTeam } from '../math/shared.js';
import { definePass, hasTeam } from '../math/team.js';
import { copyInto, filled } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import { ELEMENT_BYTES, LANES, type Lanes } from './lanes.js';

const PAGE_BYTES = 65536;
const MAX_PAGES = 65536;
/** Low addresses hold the constants of the kernels, which also read address 0 as "no array". */
const RESERVED_BYTES = 1024;
/** Below those constants. */
const TAG_ADDRESS = 56;
const CLEARED_AHEAD_BYTES = 2 ** 23;

export function createMemory(): WebAssembly.Memory {
  const memory = new WebAssembly.Memory({ initial: 16, maximum: MAX_PAGES, shared: true });
  tagOf(memory).set(crypto.getRandomValues(new BigUint64Array(1)));
  return memory;
}

/** Tells one memory from another on any thread, where each message brings a new object for it. */
export function tagOf({ buffer }: { buffer: ArrayBufferLike }): BigUint64Array {
  return new BigUint64Array(buffer, TAG_ADDRESS, 1);
}

export function liesIn(memory: WebAssembly.Memory, view: ArrayBufferView): boolean {
  return view.byteOffset >= RESERVED_BYTES && tagOf(view)[0] === tagOf(memory)[0];
}

const spread = definePass<{ values: Float64Array; vector: Lanes }>('broadcast', ({ values, vector }, part, parts) => {
  const [first, end] = rowsOfPart(values.length, part, parts);
  for (let i = first; i < end; i++) vector[2 * i] = vector[2 * i + 1] = values[i];
});

export class Arena {
  private used = RESERVED_BYTES;
  /** All that lies between `used` and this is zero. */
  private cleared = RESERVED_BYTES;

  /** Whatever `memory` held before is overwritten. */
  constructor(readonly memory: WebAssembly.Memory = createMemory()) {}

  /** A zeroed vector, followed by one hidden zero element for the padding of gather tables to point at. */
  lanes(length: number): Lanes {
    return this.doubles(LANES * (length + 1)).subarray(0, LANES * length);
  }

  /** The same in single precision. */
  singles(length: number): Float32Array {
    return this.zeroed(this.uninitialisedFloats(LANES * (length + 1))).subarray(0, LANES * length);
  }

  /** A vector with the same values in every lane. */
  broadcast(values: ArrayLike<number>): Lanes {
    const vector = this.lanes(values.length);
    const doubles = values instanceof Float64Array ? values : new Float64Array(values);
    spread({ values: forTeam(doubles), vector }, teamPartsFor(values.length));
    return vector;
  }

  doubles(length: number): Float64Array {
    return this.zeroed(this.uninitialisedDoubles(length));
  }

  integers(length: number, value = 0): Int32Array {
    const integers = this.uninitialisedIntegers(length);
    return value === 0 ? this.zeroed(integers) : filled(integers, value);
  }

  integersFrom(values: ArrayLike<number>): Int32Array {
    return copyInto(this.uninitialisedIntegers(values.length), values);
  }

  doublesFrom(values: ArrayLike<number>): Float64Array {
    return copyInto(this.uninitialisedDoubles(values.length), values);
  }

  /** Not zeroed, so that the pages which are never written cost no memory. */
  uninitialisedFloats(length: number): Float32Array {
    const offset = this.reserve(4 * length);
    return new Float32Array(this.memory.buffer, offset, length);
  }

  uninitialisedDoubles(length: number): Float64Array {
    const offset = this.reserve(8 * length);
    return new Float64Array(this.memory.buffer, offset, length);
  }

  uninitialisedIntegers(length: number): Int32Array {
    const offset = this.reserve(4 * length);
    return new Int32Array(this.memory.buffer, offset, length);
  }

  uninitialisedShorts(length: number): Uint16Array {
    const offset = this.reserve(2 * length);
    return new Uint16Array(this.memory.buffer, offset, length);
  }

  /** Takes the latest array. A team clears the room after it as well, which spares the next few a pass of their own. */
  private zeroed<Values extends Rows>(latest: Values): Values {
    if (!hasTeam()) return filled(latest, 0);
    if (this.cleared >= this.used) return latest;
    const start = Math.max(this.cleared, latest.byteOffset);
    this.cleared = Math.min(this.used + CLEARED_AHEAD_BYTES, this.memory.buffer.byteLength);
    filled(new Float64Array(this.memory.buffer, start, (this.cleared - start) / 8), 0);
    return latest;
  }

  private reserve(bytes: number): number {
    const offset = this.used;
    this.used += Math.ceil(bytes / ELEMENT_BYTES) * ELEMENT_BYTES;
    const needed = Math.ceil(this.used / PAGE_BYTES);
    if (needed > MAX_PAGES) {
      throw new ModelError(
        'model_too_large',
        'This model needs more than the 4 GiB that one fit can address. Use fewer chains, factors or rows.',
      );
    }
    const pages = this.memory.buffer.byteLength / PAGE_BYTES;
    if (needed > pages) this.memory.grow(Math.min(MAX_PAGES, Math.max(needed, 2 * pages)) - pages);
    return offset;
  }
}
