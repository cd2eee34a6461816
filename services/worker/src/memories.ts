// Reuses the shared memories of small fits. A new one costs page faults, and stays until every thread has collected it.
import { createMemory, type Plan } from '@crosshatch/sampler-core/internal';

type Memory = Plan['memory'];

const MAX_REUSED_BYTES = 2 ** 26;

export class Memories {
  private readonly idle: Memory[] = [];

  /** After a failure a thread may still be writing to the memory, so it is not reused. */
  async using<Result>(work: (memory: Memory) => Promise<Result>): Promise<Result> {
    const memory = this.idle.pop() ?? createMemory();
    const result = await work(memory);
    if (memory.buffer.byteLength <= MAX_REUSED_BYTES) this.idle.push(memory);
    return result;
  }
}
