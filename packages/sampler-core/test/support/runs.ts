import { advance } from '../../dist/run/advance.js';
import { assess } from '../../dist/run/assess.js';
import { runChains } from '../../dist/run/schedule.js';

/** Runs a plan to its end on this thread, where a test may replace its kernels and look at its state afterwards. */
export function runPlan(plan, kernels = undefined) {
  return runChains(plan, {
    advance: (stretch) => advance(plan, stretch, kernels),
    assess: (trace) => assess(plan, trace),
  });
}
