// A mixing analysis, which is one step on one thread.
import type { MixingResult } from '@crosshatch/contract';
import { columnsOf } from '@crosshatch/sampler-core/check';
import type { JobRecords } from '@crosshatch/storage';
import type { Attempt, Outcome, Workshop } from './job.js';

export async function runMixing(
  { storage, pool, memories, fitLimits: limits }: Workshop,
  { job, lane }: JobRecords['mix'],
  { signal, report }: Attempt,
): Promise<Outcome> {
  const table = await storage.datasets.load(job.dataset, (names) => columnsOf(job.model, names));
  report({ phase: 'analyzing', fraction: 0.1, secondsLeft: null });
  const result: MixingResult = await memories.using(lane, (memory) =>
    pool.run(
      'analyseMixing',
      { table, model: job.model, resources: { ...limits, memory } },
      { moveInput: true, signal },
    ),
  );
  return { result, layout: null };
}
