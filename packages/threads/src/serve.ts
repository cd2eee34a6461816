// The thread's side of a pool.
import { move, transferableSymbol, valueSymbol } from 'piscina';
import {
  collect,
  collectYoung,
  growthCollector,
  hasLargeMemory,
  hasMuchGarbage,
  IDLE_MILLISECONDS,
  sharedBytesMade,
} from './heap.js';
import { bytesOf, largeBuffers, sharedBytesIn, type Outcome, type Request, type Tasks } from './messages.js';

/** Once a thread has given a buffer away, V8 checks every access to any array for that, which can double a loop's time. */
const MOST_COPIED_BYTES = 2 ** 24;

function buffersToMove(value: unknown): ArrayBuffer[] {
  const buffers = largeBuffers(value);
  return bytesOf(buffers) > MOST_COPIED_BYTES ? buffers : [];
}

/**
 * Makes a thread's default export. The large arrays that a task returns may be moved, so it must not keep them. The tasks of
 * `loadOthers` are loaded when one is asked for or the thread is idle, so that it is ready sooner for the rest.
 */
export function serveTasks(
  tasks: Tasks,
  loadOthers: () => Promise<Tasks> = () => Promise.resolve({}),
): (request: Request) => Promise<unknown> {
  const collectIfGrown = growthCollector();
  // An idle thread allocates nothing, so it would never collect, and would pin the shared memory of ended jobs.
  let [mayPinMemory, sharedBytes] = [false, 0];
  const idleTimer = setTimeout(() => {
    if (mayPinMemory || hasMuchGarbage(sharedBytes)) {
      collect();
      [mayPinMemory, sharedBytes] = [false, 0];
    }
    void loadOthers();
  }, IDLE_MILLISECONDS).unref();
  let helpedBytes = 0;
  const tidy = (): void => {
    collectIfGrown(helpedBytes);
    helpedBytes = 0;
  };
  return async ({ task, input, startedAt, teamBytes }) => {
    startedAt?.fill(Date.now());
    const isHelp = teamBytes !== undefined;
    try {
      const run = tasks[task] ?? (await loadOthers())[task];
      const value = await run?.(input as never);
      const outcome: Outcome = { value, sharedBytes: Math.max(sharedBytesIn(value), sharedBytesMade()) };
      if (isHelp) helpedBytes = Math.max(helpedBytes, teamBytes);
      else sharedBytes += outcome.sharedBytes + sharedBytesIn(input);
      return move({ [transferableSymbol]: buffersToMove(value), [valueSymbol]: outcome });
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      const { name, message, stack } = error;
      return { error: { ...Object.fromEntries(Object.entries(error)), name, message, stack } } satisfies Outcome;
    } finally {
      // The other tasks work on stored fits, which are shared too.
      mayPinMemory ||= !(task in tasks) || isHelp || hasLargeMemory(input);
      idleTimer.refresh();
      setImmediate(isHelp ? collectYoung : tidy);
    }
  };
}
