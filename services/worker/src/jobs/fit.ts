// A fit: its data come from the store, its steps run on the pool, and its draws go back to the store.
import { problemOf, type FitResult } from '@crosshatch/contract';
import { columnsOf, soleRolesOf } from '@crosshatch/sampler-core/check';
import * as core from '@crosshatch/sampler-core/run';
import {
  encodeDraws,
  encodeSummaries,
  encodeParameters,
  type FitLayout,
  type FitRecord,
  type NamedBlobs,
} from '@crosshatch/storage';
import { withColumnsRead } from '@crosshatch/tables/side-by-side';
import type { FitData } from '../fit-data.js';
import { FitCheckpoints } from './checkpoints.js';
import type { Attempt, Outcome, Workshop } from './job.js';
import { cutWindow, loadEarlierFit } from './refit.js';

async function loadData(workshop: Workshop, record: FitRecord, attempt: Attempt): Promise<FitData> {
  const { model } = record.job;
  const dataset = await cutWindow(workshop, record, attempt);
  const earlier = await loadEarlierFit(workshop, record.job, attempt);
  const handed = workshop.handover?.take({ dataset, model }) ?? [];
  const rest = await workshop.storage.datasets.load(dataset, (names) =>
    columnsOf(model, names).filter((name) => !handed.some((column) => column.name === name)),
  );
  const stored = { ...rest, columns: [...handed, ...rest.columns] };
  const table = await withColumnsRead(stored, soleRolesOf(model, stored.columnNames), (order) =>
    workshop.pool.run('readColumn', order, { moveInput: true }),
  );
  return { earlier, table };
}

function fitAndStore(
  workshop: Workshop,
  record: FitRecord,
  attempt: Attempt,
  checkpoints: FitCheckpoints,
): Promise<Outcome> {
  const { pool, memories, fitLimits } = workshop;
  const { job, lane } = record;
  const { signal, report, store } = attempt;
  // Only the steps of a large job last long enough to be worth ending a thread for.
  const onPool: core.Executor<FitData, NamedBlobs> = (step, input, { isLastUse, isLong } = {}) =>
    pool.run(step, input as never, {
      moveInput: isLastUse,
      signal: isLong && lane === 'large' ? signal : undefined,
    });

  const storeBlobs = (blobs: NamedBlobs): Promise<void> =>
    store(blobs).catch(async (error: unknown) => {
      // A checkpoint must not take the room that the result needs.
      if (problemOf(error)?.code !== 'storage_full' || !(await checkpoints.discard())) throw error;
      await store(blobs);
    });

  return memories.using(lane, async (memory) => {
    const { result, keptDraws, timing, ...posterior } = await core.runFit(
      {
        load: () => loadData(workshop, record, attempt),
        model: job.model,
        sampler: job.sampler,
        resources: { memory, ...fitLimits },
        checkpoints,
        threads: pool,
        store: {
          levels: storeBlobs,
          draws: (effects, until) => storeBlobs(encodeDraws(effects, until)),
          summaries: (draws) => storeBlobs(encodeSummaries(draws)),
          parameters: (posterior) => storeBlobs(encodeParameters(posterior)),
        },
      },
      onPool,
      {
        signal,
        onProgress: report,
        onSummarising: () => report({ phase: 'summarizing', fraction: 0.95, secondsLeft: null }),
      },
    );

    const queuedSeconds = Math.max(0, Date.parse(job.startedAt ?? job.createdAt) - Date.parse(job.createdAt)) / 1000;
    const coefficients = posterior.effects.map((term) =>
      term.map(({ coefficient, unit }) => ({ name: coefficient, unit })),
    );
    const layout: FitLayout = {
      chains: result.sampler.chains,
      draws: result.sampler.draws,
      keptDraws,
      coefficients,
      hasAttributes: true,
      ...(posterior.latent && { hasLatent: true }),
    };
    return { result: { ...result, timing: { queuedSeconds, ...timing } } satisfies FitResult, layout };
  });
}

export async function runFit(workshop: Workshop, record: FitRecord, attempt: Attempt): Promise<Outcome> {
  const { storage, checkpointSeconds } = workshop;
  const { claim, log, report } = attempt;
  const checkpoints = new FitCheckpoints(storage.checkpoints, { id: record.job.id, claim }, checkpointSeconds, log);
  const fraction = await checkpoints.findEarlier();
  if (fraction !== undefined) report({ phase: 'preparing', fraction, secondsLeft: null });
  // A job that is being handed back keeps the checkpoint that was on its way.
  return fitAndStore(workshop, record, attempt, checkpoints).finally(() => checkpoints.settled());
}
