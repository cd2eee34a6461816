// Loads the rows that a question about means needs, and answers it on a thread.
import { datasetDeleted, unknownDataset, type Means, type MeansRequest } from '@crosshatch/contract';
import { checkGridSize, columnsForMeans } from '@crosshatch/sampler-core/means';
import type { LoadedTable } from '@crosshatch/storage';
import { blame } from '../blame.js';
import type { Context } from '../context.js';
import { answerFrom } from '../queries/answers.js';
import { loadJointDraws, sourceOf, type OpenFit } from '../queries/open-fit.js';
import type { MeansInput } from './tasks.js';

export async function answerMeans(context: Context, fit: OpenFit, query: MeansRequest): Promise<Means> {
  const { datasets } = context.storage;
  blame([], () => checkGridSize(query.set));
  if (query.over !== undefined && !(await datasets.get(query.over))) throw unknownDataset(query.over, 'over');
  const hasOwn = (await datasets.get(fit.dataset)) !== null;
  if (query.over === undefined && !hasOwn) throw datasetDeleted(fit.id, 'name the rows to average in "over"');

  const draws = await loadJointDraws(context, fit);
  const load = (id: string): Promise<LoadedTable> => datasets.load(id, (names) => columnsForMeans(draws, query, names));
  const needsRanges = hasOwn && Object.values(query.set).some((values) => values.length === 0);
  const tables: MeansInput['tables'] =
    query.over === undefined
      ? { over: null, own: await load(fit.dataset), rowsUsed: fit.result.rowsUsed }
      : { over: await load(query.over), own: needsRanges ? await load(fit.dataset) : null };
  return answerFrom(sourceOf(fit), await context.pool.run('means', { draws, query, tables }, { moveInput: true }));
}
