// A thread's instances of the WebAssembly module. A memory gets the same one again, since code that was compiled to call
// one instance is discarded when it meets another.
import { tagOf } from './arena.js';
import { KERNELS_BASE64 } from './binary.generated.js';

interface Entry<Bound> {
  tag: bigint;
  memory: WebAssembly.Memory;
  bound: Bound;
}

/** An instance pins its memory, so only those of a few small ones stay, and that of one large one until its next stretch. */
const KEPT = { instances: 4, bytes: 2 ** 27, largeMilliseconds: 2000 };

let compiled: WebAssembly.Module | undefined;

function instantiate(memory: WebAssembly.Memory): WebAssembly.Exports {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (byte) => byte.charCodeAt(0)));
  return new WebAssembly.Instance(compiled, { env: { memory }, host: { log: Math.log } }).exports;
}

export class Instances<Bound> {
  private small: Entry<Bound>[] = [];
  private large: Entry<Bound> | undefined;
  private expiry: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly bind: (exports: WebAssembly.Exports) => Bound) {}

  of(memory: WebAssembly.Memory): Bound {
    const [tag] = tagOf(memory);
    const known = [...this.small, this.large].find((entry) => entry?.tag === tag);
    const own = known ?? { tag, memory, bound: this.bind(instantiate(memory)) };
    this.small = [own, ...this.small.filter((entry) => entry !== own)]
      .filter((entry) => entry.memory.buffer.byteLength <= KEPT.bytes)
      .slice(0, KEPT.instances);
    if (this.small[0] !== own) this.keepBriefly(own);
    return own.bound;
  }

  private keepBriefly(entry: Entry<Bound>): void {
    this.large = entry;
    clearTimeout(this.expiry);
    this.expiry = setTimeout(() => (this.large = undefined), KEPT.largeMilliseconds);
    // In Node the timer must not keep the process alive.
    (this.expiry as { unref?: () => void }).unref?.();
  }
}
