// The heavy steps of a fit. Each takes and returns only what can be posted between threads.
import { helpKernels } from '../kernels/simd.js';
import { findAttributes, type Attributes } from '../model/attributes.js';
import { levelsOf, type Levels } from '../model/factor.js';
import { buildModel } from '../model/model.js';
import type { ModelOptions } from '../model/specification.js';
import type { Table } from '../model/table.js';
import { advance, kernelsOf, type Stretch } from '../run/advance.js';
import { assess, type Assessment } from '../run/assess.js';
import { copyState, fingerprint, restoreState } from '../run/chain-state.js';
import { planFit, type Plan, type Resources } from '../run/plan.js';
import type { Run } from '../run/schedule.js';
import type { Settings } from '../run/settings.js';
import type { Trace } from '../run/trace.js';
import type { EarlierFit } from '../run/warm-start.js';
import { runChecks, type Findings } from '../summary/checks/checks.js';
import type { CheckDraws } from '../summary/checks/draws.js';
import { checkedRows, type CheckedRows } from '../summary/checks/rows.js';
import { summariseLevels, type LevelSlice } from '../summary/effects.js';
import { gatherVectors } from '../summary/latent.js';
import { summariseRun, type Posterior } from '../summary/result.js';

/** How a caller's data become a table, and what it keeps of the levels. Both run where the steps do. */
export interface Codec<Data, Kept> {
  open(data: Data): { table: Table; earlier?: EarlierFit };
  keep(levels: Levels[], attributes: Attributes): Kept;
}

export type FitSteps<Data, Kept> = {
  prepare(input: { data: Data; model: ModelOptions; settings: Settings; resources: Resources }): {
    plan: Plan;
    levels: Kept;
    rows: CheckedRows;
  };
  advance(input: { plan: Plan; stretch: Stretch; board?: SharedArrayBuffer }): Float64Array;
  help(input: { memory: WebAssembly.Memory; board: SharedArrayBuffer }): void;
  assess(input: { plan: Plan; trace: Trace }): Assessment;
  fingerprint(input: { plan: Plan }): string;
  copyState(input: { plan: Plan; draws: number }): Uint8Array;
  restoreState(input: { plan: Plan; draws: number; state: Uint8Array }): void;
  summarise(input: { plan: Plan; run: Run }): Posterior;
  summariseLevels(input: { plan: Plan; slice: LevelSlice }): void;
  check(input: { rows: CheckedRows; draws: CheckDraws }): Findings;
};

export function fitSteps<Data, Kept>(codec: Codec<Data, Kept>): FitSteps<Data, Kept> {
  return {
    prepare({ data, model, settings, resources }) {
      const { table, earlier } = codec.open(data);
      const built = buildModel(table, model);
      return {
        plan: planFit(built, settings, resources, earlier),
        rows: checkedRows(built.frame),
        levels: codec.keep(
          built.factors.map((factor) => levelsOf(factor, built.frequencies)),
          findAttributes(built.frame),
        ),
      };
    },
    advance: ({ plan, stretch, board }) => advance(plan, stretch, kernelsOf(plan, stretch, board)),
    help: ({ memory, board }) => helpKernels(memory, board),
    assess: ({ plan, trace }) => assess(plan, trace),
    fingerprint: ({ plan }) => fingerprint(plan),
    copyState: ({ plan, draws }) => copyState(plan, draws),
    restoreState: ({ plan, draws, state }) => restoreState(plan, draws, state),
    summarise: ({ plan, run }) => summariseRun(plan, run),
    summariseLevels: ({ plan, slice }) => {
      summariseLevels(plan, slice);
      gatherVectors(plan, slice);
    },
    check: ({ rows, draws }) => runChecks(rows, draws),
  };
}
