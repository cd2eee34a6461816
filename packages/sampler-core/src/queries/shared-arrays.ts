// Arrays that threads share, so that a loaded fit is posted between them without a copy.

interface ArrayKind<Elements> {
  new (buffer: SharedArrayBuffer): Elements;
  BYTES_PER_ELEMENT: number;
}

export function sharedArray<Elements>(Kind: ArrayKind<Elements>, length: number): Elements {
  return new Kind(new SharedArrayBuffer(length * Kind.BYTES_PER_ELEMENT));
}

/** The bytes of all the typed arrays within `value`. */
export function bytesIn(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return typeof value === 'object' && value !== null
    ? Object.values(value).reduce((total: number, member) => total + bytesIn(member), 0)
    : 8;
}
