// The routes that read and query a fit. Each stands under a fit's id and under a model's name.
import * as contract from '@crosshatch/contract';
import { columnsAsked } from '@crosshatch/sampler-core/ask';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import type { App, Context } from '../context.js';
import { answerMeans } from '../dashboard/means.js';
import { withRawBodies } from '../plugins/bodies.js';
import { answerFrom } from '../queries/answers.js';
import { answerQuery } from '../queries/dispatch.js';
import { selectDraws } from '../queries/draws.js';
import { EFFECT_FIELDS, RANK_FIELDS, selectEffects } from '../queries/effects.js';
import { findTerm, loadJointDraws, openCurrentFit, openFit, sourceOf, type OpenFit } from '../queries/open-fit.js';
import type { OnTable } from '../queries/tasks.js';
import { preferredType, sendCsv, sendJsonColumns, type CsvCell } from '../streams.js';

interface Address {
  path: string;
  params: z.ZodObject;
  /** Ends the ids of its operations. */
  suffix: string;
  open(reply: FastifyReply): Promise<OpenFit>;
}

const tags = ['Using a fit'];
const DEFAULT_PAGE = 100;
const NO_BODY = new Uint8Array();

const QUERIES = [
  {
    kind: 'predictions',
    operation: 'predict',
    summary: 'Predict new rows',
    request: contract.PredictionRequest,
    answer: contract.Predictions,
  },
  {
    kind: 'rankings',
    operation: 'rank',
    summary: "Rank a factor's levels for a context",
    request: contract.RankingRequest,
    answer: contract.Ranking,
  },
  {
    kind: 'comparisons',
    operation: 'compare',
    summary: 'Compare levels',
    request: contract.ComparisonRequest,
    answer: contract.Comparison,
  },
  {
    kind: 'similar',
    operation: 'findSimilar',
    summary: 'Find the levels that are most like one',
    request: contract.SimilarityRequest,
    answer: contract.Neighbours,
  },
] as const;

function jsonOrCsv(description: string, json: z.ZodType): object {
  return {
    response: {
      200: { description, content: { 'application/json': { schema: json }, 'text/csv': { schema: z.string() } } },
    },
  };
}

function tableRoutes(app: App, context: Context, address: Address): void {
  const { path, params, suffix } = address;
  app.get(
    `${path}/effects/:factor`,
    {
      schema: {
        tags,
        operationId: `listEffects${suffix}`,
        summary: "List the effects of a factor's levels",
        params: params.extend({ factor: z.string() }),
        querystring: contract.EffectsQuery,
        documented: jsonOrCsv('JSON, or CSV by `Accept`.', contract.Effects),
      },
    },
    async (request, reply) => {
      const fit = await address.open(reply);
      const isCsv = preferredType(request, 'application/json', 'text/csv') === 'text/csv';
      const limit = request.query.limit ?? (isCsv ? Infinity : DEFAULT_PAGE);
      const { effects, nextCursor, warnings } = await selectEffects(
        context,
        fit,
        findTerm(fit, request.params.factor as string),
        { ...request.query, limit },
      );
      if (!isCsv) return reply.header('vary', 'accept').send({ items: [...effects], nextCursor, warnings });

      const fields = [...EFFECT_FIELDS, ...(request.query.ranks ? RANK_FIELDS : [])];
      function* rows(): Generator<CsvCell[]> {
        for (const effect of effects) yield fields.map((field) => effect[field] ?? null);
      }
      if (nextCursor !== null) reply.header('next-cursor', nextCursor);
      if (warnings.length) reply.header('crosshatch-warnings', warnings.map(({ code }) => code).join(', '));
      return sendCsv(reply, fields, rows());
    },
  );

  app.get(
    `${path}/draws`,
    {
      schema: {
        tags,
        operationId: `getDraws${suffix}`,
        summary: 'Download posterior draws',
        params,
        querystring: contract.DrawsQuery,
        documented: jsonOrCsv("CSV as R's `posterior` reads it, or JSON by `Accept`.", contract.Draws),
      },
    },
    async (request, reply) => {
      const { variables } = request.query;
      const { names, columns } = await selectDraws(
        context,
        await address.open(reply),
        variables === undefined ? null : [variables].flat(),
      );
      if (preferredType(request, 'text/csv', 'application/json') === 'application/json')
        return sendJsonColumns(reply, names, columns);

      function* rows(): Generator<CsvCell[]> {
        for (let row = 0; row < (columns[0]?.length ?? 0); row++) yield columns.map((column) => column[row] ?? null);
      }
      return sendCsv(reply, names, rows());
    },
  );
}

function queryRoutes(app: App, context: Context, address: Address): void {
  const { path, params, suffix } = address;
  for (const { kind, operation, summary, request: body, answer } of QUERIES) {
    const documented = { requestBodies: { 'application/json': body }, response: { 200: answer } };
    // They come thousands to the second, so only their failures are logged.
    app.post(
      `${path}/${kind}`,
      {
        logLevel: 'warn',
        config: { access: 'read' },
        schema: { tags, operationId: operation + suffix, summary, params, querystring: contract.NoQuery, documented },
      },
      async (request, reply) => {
        const json = await answerQuery(context, await address.open(reply), kind, request.rawBody ?? NO_BODY);
        return reply.type('application/json; charset=utf-8').send(json);
      },
    );
  }
}

function checkRoutes(app: App, context: Context, address: Address): void {
  const { path, params, suffix } = address;
  const { pool, storage } = context;
  const load = async (fit: OpenFit, dataset: string, also?: string): Promise<OnTable> => {
    const draws = await loadJointDraws(context, fit);
    return { draws, table: await storage.datasets.load(dataset, (names) => columnsAsked(draws, names, also)) };
  };

  app.post(
    `${path}/evaluations`,
    {
      config: { access: 'read' },
      schema: {
        tags,
        operationId: `evaluate${suffix}`,
        summary: 'Score it on rows that it has not seen',
        params,
        querystring: contract.NoQuery,
        body: contract.EvaluationRequest,
        response: { 200: contract.Evaluation },
      },
    },
    async ({ body: { dataset, interval, within } }, reply) => {
      const fit = await address.open(reply);
      if (!(await storage.datasets.get(dataset))) throw contract.unknownDataset(dataset);
      const scores = await pool.run(
        'evaluate',
        { ...(await load(fit, dataset, within)), interval, within },
        { moveInput: true },
      );
      if (dataset === fit.dataset)
        scores.warnings.push({
          code: 'training_data',
          message: 'These are the rows that it was fitted to, so the scores flatter it.',
        });
      return answerFrom(sourceOf(fit), scores);
    },
  );

  app.get(
    `${path}/replications`,
    {
      schema: {
        tags,
        operationId: `replicate${suffix}`,
        summary: 'Compare its data with data simulated from it',
        params,
        querystring: contract.NoQuery,
        response: { 200: contract.Replication },
      },
    },
    async (_request, reply) => {
      const fit = await address.open(reply);
      if (!(await storage.datasets.get(fit.dataset)))
        throw contract.datasetDeleted(fit.id, 'there is nothing to compare with');
      return answerFrom(sourceOf(fit), await pool.run('replicate', await load(fit, fit.dataset), { moveInput: true }));
    },
  );
}

function meansRoute(app: App, context: Context, address: Address): void {
  app.post(
    `${address.path}/means`,
    {
      config: { access: 'read' },
      schema: {
        tags,
        operationId: `means${address.suffix}`,
        summary: 'Average its predictions: adjusted means, curves, contrasts and poststratification',
        params: address.params,
        querystring: contract.NoQuery,
        body: contract.MeansRequest,
        response: { 200: contract.Means },
      },
    },
    async ({ body }, reply) => answerMeans(context, await address.open(reply), body),
  );
}

export function usingAFitRoutes(app: App, context: Context): void {
  const opener = (open: (params: { id: string; name: string }) => Promise<OpenFit>) => async (reply: FastifyReply) => {
    const fit = await open(reply.request.params as { id: string; name: string });
    reply.headers({ 'crosshatch-fit': fit.id, 'crosshatch-converged': String(fit.result.converged) });
    return fit;
  };
  const addresses: Address[] = [
    { path: '/v1/fits/:id', params: contract.IdParams, suffix: '', open: opener(({ id }) => openFit(context, id)) },
    {
      path: '/v1/models/:name',
      params: contract.NameParams,
      suffix: 'OfModel',
      open: opener(({ name }) => openCurrentFit(context, name)),
    },
  ];
  for (const address of addresses) {
    tableRoutes(app, context, address);
    checkRoutes(app, context, address);
    meansRoute(app, context, address);
    withRawBodies(app, (scope) => queryRoutes(scope, context, address));
  }
}
