// The order of a fit, from table to posterior, on whatever runs its steps.
import type { ModelOptions } from '../model/specification.js';
import type { Resources } from '../run/plan.js';
import { runChains, type Watchers } from '../run/schedule.js';
import { resolveSettings, type SamplerOptions } from '../run/settings.js';
import { withFindings, type Findings, type Groundwork } from '../summary/checks/checks.js';
import { checkDraws, type CheckDraws } from '../summary/checks/draws.js';
import { rowRanges, type CheckedRows } from '../summary/checks/rows.js';
import { effectsByTerm, firstDraw, levelSlices, type Effects } from '../summary/effects.js';
import { latentVectors, type LatentVectors } from '../summary/latent.js';
import type { Posterior } from '../summary/result.js';
import { pausesFor, type Checkpoints } from './checkpoint.js';
import { advanceWithHelp, type Threads } from './helpers.js';
import type { FitSteps } from './steps.js';

export interface StepHints {
  /** The fit has no more use for the input's arrays, so they may be moved to another thread. */
  isLastUse?: boolean;
  /** The step does not look for a cancellation, and may be long enough to be worth ending. */
  isLong?: boolean;
}

/** Runs a step, on this thread or on another. */
export type Executor<Data, Kept> = <Step extends keyof FitSteps<Data, Kept>>(
  step: Step,
  input: Parameters<FitSteps<Data, Kept>[Step]>[0],
  hints?: StepHints,
) => Promise<ReturnType<FitSteps<Data, Kept>[Step]>>;

export interface FitOrder<Data, Kept> {
  /** The table, and any earlier fit to start near. */
  load(): Data | Promise<Data>;
  model: ModelOptions;
  sampler: SamplerOptions;
  resources: Resources;
  checkpoints?: Checkpoints;
  /** Of the executor. The idle ones help with the sweeps of a large fit. */
  threads?: Threads;
  /** Each starts once its part is ready, runs beside the rest of the summary, and counts as a part of that. */
  store?: {
    levels: (levels: Kept) => Promise<void>;
    /** `until` resolves once the first so many of an effect's draws are in place. */
    draws: (effects: Effects[][], until: (effects: Effects, draws: number) => Promise<unknown>) => Promise<void>;
    summaries: (draws: LevelDraws<Kept>) => Promise<void>;
    parameters: (posterior: Posterior) => Promise<void>;
  };
}

export interface FitWatchers extends Watchers {
  onSummarising?: () => void;
}

interface LevelDraws<Kept> {
  /** By term and coefficient. They are views of the fit's memory. */
  effects: Effects[][];
  latent: LatentVectors | null;
  levels: Kept;
}

export interface FinishedFit<Kept> extends LevelDraws<Kept>, Posterior {
  timing: { prepareSeconds: number; samplingSeconds: number; summarySeconds: number; checkSeconds: number };
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}

/** No step may outlive a failure: it would write to a memory that is given up, or leave its blobs behind. */
async function allOnceSettled<Steps extends unknown[]>(
  steps: [...Steps],
): Promise<{ [Index in keyof Steps]: Awaited<Steps[Index]> }> {
  await Promise.allSettled(steps);
  return Promise.all(steps);
}

async function checkOn<Data, Kept>(
  execute: Executor<Data, Kept>,
  rows: CheckedRows,
  draws: CheckDraws,
): Promise<Findings> {
  const finish = (done: Groundwork | null): Promise<Findings> =>
    execute('check', { rows, draws, done }, { isLastUse: true, isLong: true });
  const ranges = rowRanges(rows);
  if (ranges.length === 0) return finish(null);
  const [simulation, scans] = await allOnceSettled([
    execute('simulate', { rows, draws }, { isLong: true }),
    allOnceSettled(ranges.map((range) => execute('scan', { rows, draws, range }, { isLong: true }))),
  ]);
  return finish({ simulation, scanned: scans.flat() });
}

export async function runFit<Data, Kept>(
  order: FitOrder<Data, Kept>,
  execute: Executor<Data, Kept>,
  watchers: FitWatchers,
): Promise<FinishedFit<Kept>> {
  const preparingAt = performance.now();
  const { model, resources, checkpoints, store } = order;
  const settings = resolveSettings(order.sampler);
  const { plan, levels, rows } = await execute(
    'prepare',
    { settings, data: await order.load(), model, resources },
    { isLastUse: true, isLong: true },
  );
  const pauses =
    checkpoints &&
    (await pausesFor(checkpoints, {
      fingerprint: () => execute('fingerprint', { plan }),
      copy: (draws) => execute('copyState', { plan, draws }),
      restore: (draws, state) => execute('restoreState', { plan, draws, state }, { isLastUse: true }),
    }));
  const prepareSeconds = secondsSince(preparingAt);

  const run = await runChains(
    plan,
    {
      advance: (stretch) =>
        advanceWithHelp(plan, stretch, order.threads, {
          advance: (board) => execute('advance', { plan, stretch, board }),
          help: (board) => execute('help', { plan, pair: stretch.pair, board }),
        }),
      assess: (trace) => execute('assess', { plan, trace }),
    },
    watchers,
    pauses,
  );

  const summarisingAt = performance.now();
  watchers.onSummarising?.();
  const { draws } = run.trace;
  const ofParameters = execute('summarise', { plan, run }, { isLastUse: true, isLong: true });
  const effects = effectsByTerm(plan, draws);
  const slices = levelSlices(plan, draws);
  const summarised = slices.map((slice) => execute('summariseLevels', { plan, slice }, { isLong: true }));
  const ofLevels = allOnceSettled(summarised).then(() => ({ effects, latent: latentVectors(plan, draws), levels }));
  const until = (own: Effects, count: number): Promise<unknown> =>
    Promise.all(summarised.filter((_, index) => firstDraw(own, slices[index]) < count));
  const checked = Promise.all([ofParameters, ofLevels]).then(async ([posterior, levelDraws]) => {
    const checkingAt = performance.now();
    const ofChecks = checkDraws(posterior, levelDraws.effects, levelDraws.latent?.draws);
    const findings = await checkOn(execute, rows, ofChecks);
    const result = withFindings(posterior.result, findings);
    return { ...posterior, ...levelDraws, result, checkSeconds: secondsSince(checkingAt) };
  });
  const stored = store
    ? [
        store.levels(levels),
        store.draws(effects, until),
        ofLevels.then(store.summaries),
        ofParameters.then(store.parameters),
      ]
    : [];
  const [{ checkSeconds, ...fit }] = await allOnceSettled([checked, ofLevels, ofParameters, ...stored]);
  const summarySeconds = secondsSince(summarisingAt);
  return {
    ...fit,
    timing: { prepareSeconds, samplingSeconds: run.seconds, summarySeconds, checkSeconds },
  };
}
