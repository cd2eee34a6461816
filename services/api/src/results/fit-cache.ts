// Keeps parts of fits in memory, up to a number of bytes. A stored fit never changes, so nothing here goes stale.
import { LRUCache } from 'lru-cache';

export interface Sized<Value> {
  value: Value;
  bytes: number;
}

export class FitCache {
  private readonly entries: LRUCache<string, Sized<unknown>>;
  private readonly loading = new Map<string, Promise<Sized<unknown>>>();

  constructor(maxBytes: number) {
    this.entries = new LRUCache({ maxSize: maxBytes, sizeCalculation: ({ bytes }) => Math.ceil(bytes) + 100 });
  }

  /** Requests that miss at the same time share one load. */
  async get<Value>(key: string, load: () => Promise<Sized<Value>>): Promise<Value> {
    const cached = this.entries.get(key);
    if (cached) return cached.value as Value;
    const pending = this.loading.get(key) ?? load().finally(() => this.loading.delete(key));
    this.loading.set(key, pending);
    const entry = await pending;
    this.entries.set(key, entry);
    return entry.value as Value;
  }
}
