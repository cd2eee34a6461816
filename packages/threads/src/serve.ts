// The thread's side of a pool.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { move, transferableSymbol, valueSymbol } from 'piscina';
import { largeBuffers, type Outcome, type Request, type Tasks } from './messages.js';

/** Collecting also discards most compiled code, so it waits until more work is unlikely. */
const IDLE_MILLISECONDS = 10_000;

/** An idle thread allocates nothing, so it would never collect, and would pin the shared memory of ended jobs. */
function collector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as () => void;
}

/**
 * Makes a thread's default export. The large arrays that a task returns are moved, so it must not keep them. The tasks of
 * `loadOthers` are loaded when one is asked for or the thread is idle, so that it is ready sooner for the rest.
 */
export function serveTasks(
  tasks: Tasks,
  loadOthers: () => Promise<Tasks> = () => Promise.resolve({}),
): (request: Request) => Promise<unknown> {
  const collect = collector();
  const idleTimer = setTimeout(() => {
    collect();
    void loadOthers();
  }, IDLE_MILLISECONDS).unref();
  return async ({ task, input, startedAt }) => {
    startedAt?.fill(Date.now());
    try {
      const run = tasks[task] ?? (await loadOthers())[task];
      const outcome: Outcome = { value: await run?.(input as never) };
      return move({ [transferableSymbol]: [...largeBuffers(outcome)], [valueSymbol]: outcome });
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      const { name, message, stack } = error;
      return { error: { ...Object.fromEntries(Object.entries(error)), name, message, stack } } satisfies Outcome;
    } finally {
      idleTimer.refresh();
    }
  };
}
