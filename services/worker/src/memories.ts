// Reuses shared memories. A new one costs page faults, and an old one stays until every thread has collected it.
import { createMemory } from '@crosshatch/sampler-core/fit';
import type { Lane } from '@crosshatch/storage';

type Memory = ReturnType<typeof createMemory>;

/** A small job's memory is kept for good, and a large one's only for a job that follows at once. */
const MAX_KEPT_BYTES: Record<Lane, number> = { small: 2 ** 27, large: 2 ** 30 };
const LARGE_KEPT_MILLISECONDS = 10_000;

export class Memories {
  private readonly idle: Record<Lane, Memory[]> = { small: [], large: [] };
  private readonly expiry = setTimeout(() => (this.idle.large = []), LARGE_KEPT_MILLISECONDS).unref();

  /** After a failure a thread may still be writing to the memory, so it is not reused. */
  async using<Result>(lane: Lane, work: (memory: Memory) => Promise<Result>): Promise<Result> {
    const memory = this.idle[lane].pop() ?? createMemory();
    const result = await work(memory);
    if (memory.buffer.byteLength <= MAX_KEPT_BYTES[lane]) this.idle[lane].push(memory);
    if (lane === 'large') this.expiry.refresh();
    return result;
  }
}
