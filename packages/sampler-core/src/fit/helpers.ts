// Lends idle threads to the pairs of chains, for one stretch at a time, so that other work never waits longer for them.
import { Board } from '../kernels/crew/board.js';
import type { Stretch } from '../run/advance.js';
import type { Plan } from '../run/plan.js';

export interface Threads {
  readonly threads: number;
  /** Those that have no task now. */
  readonly idle: number;
}

interface Steps {
  advance(board?: SharedArrayBuffer): Promise<Float64Array>;
  help(board: SharedArrayBuffer): Promise<void>;
}

/** No more than its share of all threads, for another pair may be between two stretches. */
function helpersFor({ pairs }: Plan, { pair }: Stretch, { threads, idle }: Threads): number {
  const share = Math.ceil((threads - pair) / pairs.length);
  return pairs[pair].crewRoom ? Math.min(share, idle) - 1 : 0;
}

export async function advanceWithHelp(
  plan: Plan,
  stretch: Stretch,
  threads: Threads | undefined,
  steps: Steps,
): Promise<Float64Array> {
  const length = threads ? helpersFor(plan, stretch, threads) : 0;
  if (length <= 0) return steps.advance();
  const board = new Board();
  const trace = steps.advance(board.buffer).finally(() => board.close());
  const helpers = Array.from({ length }, () => steps.help(board.buffer).catch(() => board.abandon()));
  // The caller may reuse the memory once this has failed.
  await Promise.allSettled([trace, ...helpers]);
  return trace;
}
