// The thread's side of a pool.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { move, transferableSymbol, valueSymbol } from 'piscina';
import { largeBuffers, type Outcome, type Request, type Tasks } from './messages.js';

/** Collecting also discards most compiled code, so it waits until more work is unlikely. */
const IDLE_MILLISECONDS = 10_000;

/** An idle thread allocates nothing, so it would never collect, and would pin the shared memory of ended jobs. */
function collectWhenIdle(): NodeJS.Timeout {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  return setTimeout(() => collect(), IDLE_MILLISECONDS).unref();
}

/** Makes a thread's default export. The large arrays that a task returns are moved, so it must not keep them. */
export function serveTasks(tasks: Tasks): (request: Request) => Promise<unknown> {
  const idleTimer = collectWhenIdle();
  return async ({ task, input, startedAt }) => {
    startedAt?.fill(Date.now());
    try {
      const outcome: Outcome = { value: await tasks[task]?.(input as never) };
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
