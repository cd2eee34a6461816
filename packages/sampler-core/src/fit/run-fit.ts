// The order of a fit, from table to posterior, on whatever runs its steps.
import type { ModelOptions } from '../model/specification.js';
import type { Resources } from '../run/plan.js';
import { runChains, type Watchers } from '../run/schedule.js';
import { resolveSettings, type SamplerOptions } from '../run/settings.js';
import { withFindings } from '../summary/checks/checks.js';
import { checkDraws } from '../summary/checks/draws.js';
import { effectsByTerm, levelSlices, type Effects } from '../summary/effects.js';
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
  /** Runs beside the checks, and counts as a part of the summary. */
  store?(draws: FitDraws<Kept>): Promise<void>;
}

export interface FitWatchers extends Watchers {
  onSummarising?: () => void;
}

export interface FitDraws<Kept> extends Omit<Posterior, 'result'> {
  /** By term and coefficient. They are views of the fit's memory. */
  effects: Effects[][];
  latent: LatentVectors | null;
  levels: Kept;
}

export interface FinishedFit<Kept> extends FitDraws<Kept> {
  result: Posterior['result'];
  timing: { prepareSeconds: number; samplingSeconds: number; summarySeconds: number; checkSeconds: number };
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}

export async function runFit<Data, Kept>(
  order: FitOrder<Data, Kept>,
  execute: Executor<Data, Kept>,
  watchers: FitWatchers,
): Promise<FinishedFit<Kept>> {
  const preparingAt = performance.now();
  const { model, resources, checkpoints } = order;
  const preparation = { settings: resolveSettings(order.sampler), data: await order.load(), model, resources };
  const { plan, levels, rows } = await execute('prepare', preparation, { isLastUse: true, isLong: true });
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
          help: (board) => execute('help', { memory: plan.memory, board }),
        }),
      assess: (trace) => execute('assess', { plan, trace }),
    },
    watchers,
    pauses,
  );

  const summarisingAt = performance.now();
  watchers.onSummarising?.();
  const { draws } = run.trace;
  const slices = levelSlices(plan, draws).map((slice) => execute('summariseLevels', { plan, slice }, { isLong: true }));
  const [posterior] = await Promise.all([
    execute('summarise', { plan, run }, { isLastUse: true, isLong: true }),
    ...slices,
  ]);
  const latent = latentVectors(plan, draws);
  const effects = effectsByTerm(plan, draws);
  const fitDraws = { ...posterior, effects, latent, levels };

  const checkingAt = performance.now();
  const checking = { rows, draws: checkDraws(posterior, effects, latent?.draws) };
  const checked = execute('check', checking, { isLastUse: true, isLong: true }).then((findings) => ({
    result: withFindings(posterior.result, findings),
    checkSeconds: secondsSince(checkingAt),
  }));
  // A write that outlived a failed check would leave its blobs behind.
  const stored = order.store?.(fitDraws);
  await Promise.allSettled([checked, stored]);
  const [{ result, checkSeconds }] = await Promise.all([checked, stored]);
  const summarySeconds = secondsSince(summarisingAt);
  return {
    ...fitDraws,
    result,
    timing: { prepareSeconds, samplingSeconds: run.seconds, summarySeconds, checkSeconds },
  };
}
