import * as contract from '@crosshatch/contract';
import { catalogueNeed } from '@crosshatch/sampler-core/ask';
import { z } from 'zod';
import { blame } from '../blame.js';
import type { App, Context } from '../context.js';
import { jobRoutes } from '../jobs/routes.js';
import { openNamedFit, type SubmissionOnFits } from '../jobs/submit-on-fits.js';
import { loadCatalogue } from '../queries/catalogue.js';
import { loadJointDraws, openCurrentFit, type OpenFit } from '../queries/open-fit.js';
import { sendCsvPages, type CsvCell } from '../streams.js';

const PATH = '/v1/batch-rankings';
/** They take about a second. */
const MAX_SMALL_LEVELS = 500;

function openSource(context: Context, fit: string | undefined, model: string | undefined): Promise<OpenFit> {
  if (fit !== undefined && model === undefined) return openNamedFit(context, fit, 'fit');
  if (model === undefined || fit !== undefined)
    throw contract.invalid('invalid_request', 'Give either "fit", with an id, or "model", with a name.', 'fit');
  return openCurrentFit(context, model).catch((error: unknown) => {
    const problem = contract.problemOf(error);
    throw problem?.code === 'not_found' ? contract.invalid('unknown_model', problem.detail, 'model') : error;
  });
}

async function prepare(
  context: Context,
  { fit: id, model, ...question }: contract.BatchRankingRequest,
): ReturnType<SubmissionOnFits['prepare']> {
  const fit = await openSource(context, id, model);
  const draws = await loadJointDraws(context, fit);
  const need = blame([], () => catalogueNeed(draws, question));
  const catalogue = await loadCatalogue(context, draws, need);
  const { levels, seed } = await context.pool.run('checkBatch', { draws, question, catalogue });
  return {
    dataset: question.catalogue ?? '',
    fields: { fit: fit.id, question: { ...question, seed } },
    lane: levels > MAX_SMALL_LEVELS ? 'large' : 'small',
  };
}

export function batchRankingRoutes(app: App, context: Context): void {
  const { jobs, blobs } = context.storage;
  jobRoutes(app, context, {
    kind: 'batch',
    path: PATH,
    names: { one: 'BatchRanking', many: 'BatchRankings', prose: 'batch ranking' },
    request: contract.BatchRankingRequest,
    job: contract.BatchRanking,
    submission: (request) => ({ prepare: () => prepare(context, request) }),
  });

  const content = { 'text/csv': { schema: z.string() } };
  app.get(
    `${PATH}/:id/items`,
    {
      schema: {
        tags: ['BatchRankings'],
        operationId: 'getBatchRankingItems',
        summary: 'Download its rankings',
        params: contract.IdParams,
        querystring: contract.NoQuery,
        documented: {
          response: { 200: { description: 'A column named as `for`, and then `rank`, `level` and `score`.', content } },
        },
      },
    },
    async ({ params }, reply) => {
      const record = await jobs.get('batch', params.id);
      if (!record) throw contract.notFound('batch ranking', params.id);
      const { job, claim, layout } = record;
      if (!job.result || claim === null || !layout) {
        const advice = job.finishedAt ? 'It has no result.' : 'Wait for it with "Prefer: wait".';
        throw new contract.ProblemError(409, 'job_not_ready', `The batch's status is "${job.status}". ${advice}`);
      }
      async function* pages(group: string, names: readonly string[]): AsyncGenerator<CsvCell[][]> {
        for (const name of names)
          yield JSON.parse(new TextDecoder().decode(await blobs.read(group, name))) as CsvCell[][];
      }
      reply.headers({ 'crosshatch-fit': job.fit, 'crosshatch-converged': String(job.result.converged) });
      return sendCsvPages(reply, [job.question.for, 'rank', 'level', 'score'], pages(claim, layout.pieces));
    },
  );
}
