// A batch ranking: all threads rank for a stretch of levels at a time, and each stretch is stored as it ends.
import { misfitsOf, problemOf, unknownDataset, type BatchRankingResult, type Warning } from '@crosshatch/contract';
import { catalogueColumns, catalogueNeed, type JointDraws } from '@crosshatch/sampler-core/ask';
import { batchWarnings } from '@crosshatch/sampler-core/batch';
import type { JobRecords, LoadedTable } from '@crosshatch/storage';
import { inStretches } from './in-stretches.js';
import type { Attempt, Outcome, Workshop } from './job.js';
import { loadFit, loadJointDraws, loadSeenPairs } from './stored-fit.js';

type Record = JobRecords['batch'];

async function loadCatalogue({ storage }: Workshop, fit: JointDraws, { job }: Record): Promise<LoadedTable | null> {
  const need = catalogueNeed(fit, job.question);
  if (!need) return null;
  return storage.datasets
    .load(need.id, (names) => catalogueColumns(fit, need.columns, names))
    .catch((error: Error) =>
      Promise.reject(problemOf(error)?.code === 'not_found' ? unknownDataset(need.id, 'catalogue') : error),
    );
}

export async function runBatchRanking(workshop: Workshop, record: Record, attempt: Attempt): Promise<Outcome> {
  const { pool } = workshop;
  const loaded = await loadFit(workshop, record.job.fit, 'fit');
  const fit = await loadJointDraws(workshop, loaded);
  const catalogue = await loadCatalogue(workshop, fit, record);
  const plan = await pool.run('planBatch', { fit, question: record.job.question, catalogue });
  const pairs = plan.seenBy && (await loadSeenPairs(workshop, loaded, plan.seenBy));

  const startedAt = performance.now();
  const starts: number[] = [];
  let [rows, warnings]: [number, Warning[]] = [0, misfitsOf(loaded.result)];
  await inStretches(
    workshop,
    attempt,
    plan.levels,
    async (stretch) => {
      const piece = await pool.run('rankBatch', { fit, plan, pairs, ...stretch });
      await attempt.store([[`items/${stretch.from}`, piece.json]]);
      starts.push(stretch.from);
      rows += piece.rows;
      warnings = batchWarnings([...warnings, ...piece.warnings]);
      return piece.next;
    },
    (fraction) => {
      const secondsLeft = ((performance.now() - startedAt) / 1000) * (1 / fraction - 1);
      attempt.report({ phase: 'analyzing', fraction, secondsLeft });
    },
  );
  const result: BatchRankingResult = { rows, converged: loaded.result.converged, warnings };
  const layout: Record['layout'] = {
    pieces: starts.sort((left, right) => left - right).map((from) => `items/${from}`),
  };
  return { result, layout };
}
