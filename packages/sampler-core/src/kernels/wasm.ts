// What the bindings of the WebAssembly kernels share.

/** Functions of the module, by name. They take numbers, of which an array's is its address. */
export type Exports<Name extends PropertyKey = string> = Record<Name, (...values: number[]) => number>;

/** The address of element `first`, or 0 for no array. */
export function from(array: Int32Array | Float32Array | Float64Array | null | undefined, first = 0): number {
  return array ? array.byteOffset + first * array.BYTES_PER_ELEMENT : 0;
}
