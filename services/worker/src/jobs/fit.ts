// A fit: load the columns, build the design, run the chains side by side, summarise.
import type { FitResult } from '@crosshatch/contract';
import { columnsOf, resolveSettings, runChains } from '@crosshatch/sampler-core/internal';
import type { FitRecord } from '@crosshatch/storage';
import type { Attempt, Outcome, Workshop } from './job.js';
import { cutWindow, loadEarlierFit } from './refit.js';

export function runFit(workshop: Workshop, record: FitRecord, attempt: Attempt): Promise<Outcome> {
  const { storage, pool, memories, fitLimits } = workshop;
  const { job, lane } = record;
  const { signal, report, store } = attempt;
  // Only the steps of a large job last long enough to be worth ending a thread for.
  const stoppable = { moveInput: true, signal: lane === 'large' ? signal : undefined };

  return memories.using(async (memory) => {
    const preparingAt = performance.now();
    const dataset = await cutWindow(workshop, record, attempt);
    const earlier = await loadEarlierFit(workshop, job.startedFrom);
    const table = await storage.datasets.load(await storage.datasets.parts(dataset), (names) =>
      columnsOf(job.model, names),
    );
    const preparation = {
      table,
      earlier,
      model: job.model,
      settings: resolveSettings(job.sampler),
      resources: { memory, ...fitLimits },
    };
    const { plan, blobs: levelBlobs } = await pool.run('prepare', preparation, stoppable);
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
    const { result, layout, blobs } = await pool.run('summarise', { plan, run }, stoppable);
    await store([...levelBlobs, ...blobs]);
    const timing = {
      queuedSeconds: Math.max(0, Date.parse(job.startedAt ?? job.createdAt) - Date.parse(job.createdAt)) / 1000,
      prepareSeconds,
      samplingSeconds: run.seconds,
      summarySeconds: (performance.now() - summarisingAt) / 1000,
    };
    return { result: { ...result, timing } satisfies FitResult, layout };
  });
}
