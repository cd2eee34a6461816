// A fit: load the columns, build the design, run the chains side by side, summarise.
import type { FitResult } from '@crosshatch/contract';
import { columnsOf, effectsByTerm, levelSlices, resolveSettings, runChains } from '@crosshatch/sampler-core/internal';
import { encodeFitBlobs, type FitLayout, type FitRecord } from '@crosshatch/storage';
import type { Attempt, Outcome, Workshop } from './job.js';
import { cutWindow, loadEarlierFit } from './refit.js';

export function runFit(workshop: Workshop, record: FitRecord, attempt: Attempt): Promise<Outcome> {
  const { storage, pool, memories, fitLimits } = workshop;
  const { job, lane } = record;
  const { signal, report, store } = attempt;
  // Only the steps of a large job last long enough to be worth ending a thread for.
  const stop = lane === 'large' ? signal : undefined;

  return memories.using(lane, async (memory) => {
    const preparingAt = performance.now();
    const dataset = await cutWindow(workshop, record, attempt);
    const earlier = await loadEarlierFit(workshop, job.startedFrom);
    const table = await storage.datasets.load(dataset, (names) => columnsOf(job.model, names));
    const preparation = {
      table,
      earlier,
      model: job.model,
      settings: resolveSettings(job.sampler),
      resources: { memory, ...fitLimits },
    };
    const { plan, blobs: levelBlobs } = await pool.run('prepare', preparation, { moveInput: true, signal: stop });
    const prepareSeconds = (performance.now() - preparingAt) / 1000;

    const run = await runChains(
      plan,
      {
        advance: (stretch) => pool.run('advance', { plan, stretch }),
        assess: (trace) => pool.run('assess', { plan, trace }),
      },
      { signal, onProgress: report },
    );

    const summarisingAt = performance.now();
    report({ phase: 'summarizing', fraction: 0.95, secondsLeft: null });
    const { chains, draws } = run.trace;
    const slices = levelSlices(plan, draws).map((slice) =>
      pool.run('summariseLevels', { plan, slice }, { signal: stop }),
    );
    const [{ result, keptDraws, ...posterior }] = await Promise.all([
      pool.run('summarise', { plan, run }, { moveInput: true, signal: stop }),
      ...slices,
    ]);
    const effects = effectsByTerm(plan, draws);
    await store([...levelBlobs, ...encodeFitBlobs({ ...posterior, effects })]);
    const coefficients = effects.map((term) => term.map(({ coefficient, unit }) => ({ name: coefficient, unit })));
    const layout: FitLayout = { chains, draws, keptDraws, coefficients };
    const timing = {
      queuedSeconds: Math.max(0, Date.parse(job.startedAt ?? job.createdAt) - Date.parse(job.createdAt)) / 1000,
      prepareSeconds,
      samplingSeconds: run.seconds,
      summarySeconds: (performance.now() - summarisingAt) / 1000,
    };
    return { result: { ...result, timing } satisfies FitResult, layout };
  });
}
