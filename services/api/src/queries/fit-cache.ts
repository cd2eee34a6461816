// Keeps parts of fits in memory, up to a number of bytes. A stored fit never changes, so nothing here goes stale.
import { LRUCache } from 'lru-cache';

const ENTRY_BYTES = 200;

export class FitCache {
  private readonly entries: LRUCache<string, Promise<unknown>>;
  private readonly loading = new Map<string, Promise<unknown>>();

  constructor(maxBytes: number) {
    this.entries = new LRUCache({ maxSize: maxBytes });
  }

  /** Requests that miss at the same time share one load. */
  get<Value>(key: string, load: () => Promise<Value>, bytesOf: (value: Value) => number): Promise<Value> {
    const known = this.entries.get(key) ?? this.loading.get(key);
    if (known) return known as Promise<Value>;
    const pending = load();
    this.loading.set(key, pending);
    void pending
      .then((value) =>
        this.entries.set(key, pending, { size: Math.ceil(bytesOf(value)) + 2 * key.length + ENTRY_BYTES }),
      )
      .catch(() => undefined)
      .finally(() => this.loading.delete(key));
    return pending;
  }
}
