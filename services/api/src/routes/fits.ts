import { Delivery, Fit, FitRequest, IdParams, notFound, pageOf, PageQuery } from '@crosshatch/contract';
import { columnsOf, resolveSettings, soleRolesOf } from '@crosshatch/sampler-core/check';
import { laneOfFit } from '@crosshatch/storage';
import { withColumnsRead } from '@crosshatch/tables/side-by-side';
import type { App, Context } from '../context.js';
import { jobRoutes } from '../jobs/routes.js';
import { acceptWebhook } from '../webhooks.js';

export function fitRoutes(app: App, context: Context): void {
  const {
    pool,
    storage,
    handover,
    settings: { fitLimits: limits, threadsPerFile },
  } = context;
  jobRoutes(app, context, {
    kind: 'fit',
    path: '/v1/fits',
    names: { one: 'Fit', many: 'Fits', prose: 'fit' },
    request: FitRequest,
    job: Fit,
    submission({ model, sampler = {}, webhook: wanted, ...source }) {
      const settings = resolveSettings(sampler);
      const webhook = acceptWebhook(context, wanted);
      return {
        source,
        webhook,
        fields: {
          model,
          sampler: { ...sampler, seed: settings.seed },
          namedModel: null,
          startedFrom: null,
          webhook: webhook && { url: webhook.url },
        },
        columns: (names) => columnsOf(model, names),
        async check(stored) {
          const table = await withColumnsRead(
            stored,
            soleRolesOf(model, stored.columnNames),
            (order) => pool.run('readColumn', order, { moveInput: true }),
            threadsPerFile,
          );
          await pool.run('checkModel', { table, model, sampler, limits, window: null }, { moveInput: true });
          if (source.dataset !== undefined) handover?.leave({ dataset: source.dataset, model }, table);
        },
        lane: (rows) => laneOfFit(rows, model, sampler),
      };
    },
  });

  app.get(
    '/v1/fits/:id/deliveries',
    {
      schema: {
        tags: ['Fits'],
        operationId: 'listFitDeliveries',
        summary: 'List its webhook deliveries',
        params: IdParams,
        querystring: PageQuery,
        response: { 200: pageOf(Delivery) },
      },
    },
    async ({ params: { id }, query }) => {
      if (!(await storage.jobs.get('fit', id))) throw notFound('fit', id);
      return storage.deliveries.list(id, query.limit, query.cursor);
    },
  );
}
