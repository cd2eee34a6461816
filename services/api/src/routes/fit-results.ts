import { Draws, DrawsQuery, Effect, EffectsQuery, IdParams, pageOf } from '@crosshatch/contract';
import { z } from 'zod';
import type { App, Context } from '../context.js';
import { selectDraws } from '../results/draws.js';
import { EFFECT_FIELDS, selectEffects } from '../results/effects.js';
import { findTerm, openFit } from '../results/open-fit.js';
import { preferredType, sendCsv, sendJsonColumns, type CsvCell } from '../results/streams.js';

const tags = ['Using a fit'];
const DEFAULT_PAGE = 100;

function jsonOrCsv(description: string, json: z.ZodType): object {
  return {
    response: {
      200: { description, content: { 'application/json': { schema: json }, 'text/csv': { schema: z.string() } } },
    },
  };
}

export function fitResultRoutes(app: App, context: Context): void {
  app.get(
    '/v1/fits/:id/effects/:factor',
    {
      schema: {
        tags,
        operationId: 'listEffects',
        summary: "List the effects of a factor's levels",
        params: IdParams.extend({ factor: z.string() }),
        querystring: EffectsQuery,
        documented: jsonOrCsv('JSON, or CSV by `Accept`.', pageOf(Effect)),
      },
    },
    async (request, reply) => {
      const fit = await openFit(context, request.params.id);
      const isCsv = preferredType(request, 'application/json', 'text/csv') === 'text/csv';
      const limit = request.query.limit ?? (isCsv ? Infinity : DEFAULT_PAGE);
      const { effects, nextCursor } = await selectEffects(context, fit, findTerm(fit, request.params.factor), {
        ...request.query,
        limit,
      });
      if (!isCsv) return reply.header('vary', 'accept').send({ items: [...effects], nextCursor });

      function* rows(): Generator<CsvCell[]> {
        for (const effect of effects) yield EFFECT_FIELDS.map((field) => effect[field]);
      }
      if (nextCursor !== null) reply.header('next-cursor', nextCursor);
      return sendCsv(reply, EFFECT_FIELDS, rows());
    },
  );

  app.get(
    '/v1/fits/:id/draws',
    {
      schema: {
        tags,
        operationId: 'getDraws',
        summary: 'Download posterior draws',
        params: IdParams,
        querystring: DrawsQuery,
        documented: jsonOrCsv("CSV as R's `posterior` reads it, or JSON by `Accept`.", Draws),
      },
    },
    async (request, reply) => {
      const { variables } = request.query;
      const { names, columns } = await selectDraws(
        context,
        await openFit(context, request.params.id),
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
