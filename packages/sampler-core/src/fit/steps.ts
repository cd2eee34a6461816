// The heavy steps of a fit. Each takes and returns only what can be posted between threads.
import type { Scored } from '../math/selection.js';
import { shareable, withTeamFor } from '../math/shared.js';
import type { Team } from '../math/team.js';
import { findAttributes, type Attributes } from '../model/attributes.js';
import { levelsOf, type Levels } from '../model/factor.js';
import { buildModel } from '../model/model.js';
import type { ModelOptions } from '../model/specification.js';
import type { Table } from '../model/table.js';
import { advance, helpPair, kernelsOf, type Stretch } from '../run/advance.js';
import { assess, type Assessment } from '../run/assess.js';
import { copyState, fingerprint, restoreState } from '../run/chain-state.js';
import { planFit, type Plan, type Resources } from '../run/plan.js';
import type { Run } from '../run/schedule.js';
import type { Settings } from '../run/settings.js';
import type { Trace } from '../run/trace.js';
import type { EarlierFit } from '../run/warm-start.js';
import { runChecks, type Findings, type Groundwork } from '../summary/checks/checks.js';
import type { CheckDraws } from '../summary/checks/draws.js';
import { scanRows } from '../summary/checks/outliers.js';
import { checkedRows, type CheckedRows, type RowRange } from '../summary/checks/rows.js';
import { RowJudge, simulateSample, type Simulation } from '../summary/checks/simulation.js';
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
  help(input: { plan: Plan; pair: number; board: SharedArrayBuffer }): void;
  assess(input: { plan: Plan; trace: Trace }): Assessment;
  fingerprint(input: { plan: Plan }): string;
  copyState(input: { plan: Plan; draws: number }): Uint8Array;
  restoreState(input: { plan: Plan; draws: number; state: Uint8Array }): void;
  summarise(input: { plan: Plan; run: Run }): Posterior;
  summariseLevels(input: { plan: Plan; slice: LevelSlice }): void;
  scan(input: { rows: CheckedRows; draws: CheckDraws; range: RowRange }): Scored[];
  simulate(input: { rows: CheckedRows; draws: CheckDraws }): Simulation;
  /** Without `done` it scans and simulates by itself. */
  check(input: { rows: CheckedRows; draws: CheckDraws; done: Groundwork | null }): Findings;
};

/** `team` helps to build the design of a large table. */
export function fitSteps<Data, Kept>(codec: Codec<Data, Kept>, team: Team | null = null): FitSteps<Data, Kept> {
  return {
    prepare({ data, model, settings, resources }) {
      const { table, earlier } = codec.open(data);
      return withTeamFor(table.rows, team, () => {
        const built = buildModel(table, model);
        // The checks and the stored levels both read these, on whichever thread.
        for (const [index, factor] of built.factors.entries())
          factor.codes = built.frame.factors[index].codes = shareable(factor.codes);
        return {
          plan: planFit(built, settings, resources, earlier),
          rows: checkedRows(built.frame),
          levels: codec.keep(
            built.factors.map((factor) => levelsOf(factor, built.frequencies)),
            findAttributes(built.frame),
          ),
        };
      });
    },
    advance: ({ plan, stretch, board }) => advance(plan, stretch, kernelsOf(plan, stretch, board)),
    help: ({ plan, pair, board }) => helpPair(plan, pair, board),
    assess: ({ plan, trace }) => assess(plan, trace),
    fingerprint: ({ plan }) => fingerprint(plan),
    copyState: ({ plan, draws }) => copyState(plan, draws),
    restoreState: ({ plan, draws, state }) => restoreState(plan, draws, state),
    summarise: ({ plan, run }) => summariseRun(plan, run),
    summariseLevels: ({ plan, slice }) => {
      summariseLevels(plan, slice);
      gatherVectors(plan, slice);
    },
    scan: ({ rows, draws, range }) => scanRows(rows, draws, range),
    simulate: ({ rows, draws }) => simulateSample(rows, draws, new RowJudge(draws)),
    check: ({ rows, draws, done }) => runChecks(rows, draws, done),
  };
}
