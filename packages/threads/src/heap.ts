// When a thread collects its garbage. A full collection also discards much compiled code, so few are made.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Below this a thread makes no full collection. V8's own floor brings one with every mid-size fit. */
const LEAST_HEAP_MEBIBYTES = 48;
/** An idle thread may keep this much garbage, and a shared memory of this size. */
const TOLERATED_BYTES = 2 ** 27;

/** Holds for the threads that are started afterwards. */
export function configureHeaps(): void {
  setFlagsFromString(`--initial-old-space-size=${LEAST_HEAP_MEBIBYTES}`);
  setFlagsFromString('--no-memory-reducer');
}

/** Looks no deeper than a fit's steps hold their memory. */
export function hasLargeMemory(input: unknown, depth = 2): boolean {
  if (typeof input !== 'object' || input === null || 'length' in input) return false;
  if ('buffer' in input && input.buffer instanceof SharedArrayBuffer) return input.buffer.byteLength > TOLERATED_BYTES;
  return depth > 0 && Object.values(input).some((member) => hasLargeMemory(member, depth - 1));
}

function heldBytes(): number {
  const { used_heap_size: used, external_memory: external } = getHeapStatistics();
  return used + external;
}

export function hasMuchGarbage(): boolean {
  return heldBytes() > TOLERATED_BYTES;
}

/** To be called after each task. A large job's next step may run on another thread, and needs the room at once. */
export function growthCollector(collect: () => void): () => void {
  let least = heldBytes();
  return () => {
    if (heldBytes() - least < TOLERATED_BYTES) least = Math.min(least, heldBytes());
    else {
      collect();
      least = heldBytes();
    }
  };
}

export function collector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as () => void;
}
