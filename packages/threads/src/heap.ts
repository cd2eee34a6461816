// When a thread collects its garbage. A full collection also discards much compiled code, so few are made.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Below this a thread makes no full collection. V8's own floor brings one with every mid-size fit. */
const LEAST_HEAP_MEBIBYTES = 80;
/** Of what survives a full collection, until the next. V8 would allow a small heap so little that each fit brings one. */
const HEAP_GROWTH_PERCENT = 200;
/** An idle thread may keep this much garbage, and a shared memory of this size. */
const TOLERATED_BYTES = 2 ** 27;
/** After this, more work is unlikely to follow at once. */
export const IDLE_MILLISECONDS = 10_000;

let gc: ((options?: { type: 'minor' }) => void) | undefined;
/** The bytes of the shared arrays that this thread's task has made, and how many of them since the last collection. */
const made = { all: 0, uncollected: 0 };

function collector(): NonNullable<typeof gc> {
  if (!gc) setFlagsFromString('--expose-gc');
  return (gc ??= runInNewContext('gc') as NonNullable<typeof gc>);
}

export function collect(): void {
  collector()();
  made.uncollected = 0;
}

/** Lets go of most shared arrays that a message has just brought. It takes under a millisecond, and discards no code. */
export function collectYoung(): void {
  collector()({ type: 'minor' });
}

/** V8 does not count shared arrays, and so would never collect for their sake. */
export function noteSharedArray(bytes: number): void {
  if (made.uncollected > 0 && made.uncollected + bytes > TOLERATED_BYTES) collect();
  made.uncollected += bytes;
  made.all += bytes;
}

export function sharedBytesMade(): number {
  return made.all;
}

/** Holds for the threads that are started afterwards. */
export function configureHeaps(): void {
  setFlagsFromString(`--initial-old-space-size=${LEAST_HEAP_MEBIBYTES}`);
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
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

export function hasMuchGarbage(sharedBytes: number): boolean {
  return heldBytes() + sharedBytes > TOLERATED_BYTES;
}

/**
 * To be called after each task, with the shared bytes of any teams that the thread has helped since the one before. A large
 * job's next step may run on another thread, and needs the room at once.
 */
export function growthCollector(): (helpedBytes: number) => void {
  let least = heldBytes();
  return (helpedBytes) => {
    const isGrown = heldBytes() - least + Math.max(made.all, helpedBytes) >= TOLERATED_BYTES;
    if (isGrown) collect();
    least = isGrown ? heldBytes() : Math.min(least, heldBytes());
    made.all = made.uncollected = 0;
  };
}

/**
 * For a pool's own thread, to be told after each task of the shared bytes that it returned. V8 does not count those as
 * garbage, and they stay for as long as any thread that has seen them has not collected.
 */
export function sharedCollector(): (bytes: number) => void {
  let [uncollected, sinceIdle] = [0, 0];
  const collectSoon = (): void => {
    uncollected = 0;
    // The job's next tasks go out first, so that no thread waits for this.
    setImmediate(collect);
  };
  // By then a job has stored its result, and its memory is no longer kept for another.
  const idleTimer = setTimeout(() => {
    if (sinceIdle <= TOLERATED_BYTES) return;
    sinceIdle = 0;
    collectSoon();
  }, 2 * IDLE_MILLISECONDS).unref();
  return (bytes) => {
    sinceIdle += bytes;
    if ((uncollected += bytes) > TOLERATED_BYTES) collectSoon();
    idleTimer.refresh();
  };
}
