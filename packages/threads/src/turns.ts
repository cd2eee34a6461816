/**
 * Works through the items, `atOnce` at a time. It fails only when nothing is running any more, since work that outlived a
 * failure would write into a folder or a group of blobs that is being removed.
 */
export async function inTurns<Item>(
  items: readonly Item[],
  atOnce: number,
  work: (item: Item, index: number) => Promise<unknown>,
): Promise<void> {
  const waiting = items.entries();
  const runners = Array.from({ length: atOnce }, async () => {
    for (const [index, item] of waiting) await work(item, index);
  });
  await Promise.allSettled(runners);
  await Promise.all(runners);
}
