// Room for many blobs that will be dropped together.

/** glibc keeps a freed block of up to 32 MiB for itself, and gives a larger one back to the system. */
const SLAB_BYTES = 40 * 2 ** 20;
const ALIGNMENT = 8;

export class Slabs {
  private slab = new ArrayBuffer(0);
  private used = 0;

  take(length: number): Uint8Array<ArrayBuffer> {
    if (this.used + length > this.slab.byteLength)
      [this.slab, this.used] = [new ArrayBuffer(Math.max(SLAB_BYTES, length)), 0];
    const bytes = new Uint8Array(this.slab, this.used, length);
    this.used += ALIGNMENT * Math.ceil(length / ALIGNMENT);
    return bytes;
  }
}
