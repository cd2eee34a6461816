/** The array itself if it is that long, or else a copy with room to spare. */
export function withRoom<Items extends Uint8Array | Uint16Array | Uint32Array | Int32Array>(
  items: Items,
  length: number,
): Items {
  if (length <= items.length) return items;
  const larger = new (items.constructor as new (length: number) => Items)(Math.max(length, 2 * items.length));
  larger.set(items);
  return larger;
}
