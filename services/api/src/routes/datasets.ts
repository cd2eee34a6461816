import {
  Dataset,
  IdempotencyHeaders,
  IdParams,
  unknownDataset,
  NoQuery,
  notFound,
  pageOf,
  PageQuery,
  UploadQuery,
} from '@crosshatch/contract';
import { z } from 'zod';
import type { App, Context } from '../context.js';
import { idempotencyOf } from '../idempotency.js';
import { FILE_BODIES, withFileBodies } from '../plugins/bodies.js';
import { withScratch } from '../uploads/scratch.js';
import { readOptions } from '../uploads/options.js';
import { spoolUpload } from '../uploads/spool.js';
import { commitStaged, extend, stageFile } from '../uploads/stage.js';

const tags = ['Datasets'];
const byId = { tags, params: IdParams, querystring: NoQuery };

function uploadRoute(app: App, context: Context): void {
  const { records, datasets } = context.storage;
  app.post(
    '/v1/datasets',
    {
      schema: {
        tags,
        operationId: 'createDataset',
        summary: 'Upload a table',
        description: 'The body is a file, by itself or as the one part of a form. Its format is told from its content.',
        headers: IdempotencyHeaders,
        querystring: UploadQuery,
        response: { 201: Dataset },
        documented: { requestBodies: FILE_BODIES },
      },
    },
    async (request, reply) => {
      const { extends: parentId, ...options } = request.query;
      const dataset = await withScratch(async (directory) => {
        const { path, hash } = await spoolUpload(request, directory, context.settings.upload.maxBytes);
        const idempotency = idempotencyOf(request, hash);
        const earlier = await records.transact((transaction) => datasets.repeated(transaction, idempotency));
        if (earlier) return earlier;
        const parent = parentId === undefined ? undefined : await datasets.get(parentId);
        if (parent === null) throw unknownDataset(parentId ?? '', 'extends');

        const alone = await stageFile(context, directory, path, readOptions(options, parent));
        const staged = parent ? await extend(context, alone, parent) : alone;
        return commitStaged(context, staged, async (transaction) => {
          const repeated = await datasets.repeated(transaction, idempotency);
          if (!repeated) await datasets.add(transaction, staged, idempotency);
          return repeated ?? staged.dataset;
        });
      });
      return reply.code(201).header('location', `/v1/datasets/${dataset.id}`).send(dataset);
    },
  );
}

export function datasetRoutes(app: App, context: Context): void {
  const { records, datasets } = context.storage;
  withFileBodies(app, (scope) => uploadRoute(scope, context));

  app.get(
    '/v1/datasets',
    {
      schema: {
        tags,
        operationId: 'listDatasets',
        summary: 'List datasets, newest first',
        querystring: PageQuery,
        response: { 200: pageOf(Dataset) },
      },
    },
    ({ query }) => datasets.list(query.limit, query.cursor),
  );

  app.get(
    '/v1/datasets/:id',
    { schema: { ...byId, operationId: 'getDataset', summary: 'Describe a dataset', response: { 200: Dataset } } },
    async ({ params }) => {
      const dataset = await datasets.get(params.id);
      if (!dataset) throw notFound('dataset', params.id);
      return dataset;
    },
  );

  app.delete(
    '/v1/datasets/:id',
    {
      schema: {
        ...byId,
        operationId: 'deleteDataset',
        summary: 'Delete a dataset',
        description: 'Its rows are erased once no unfinished job and no extending dataset needs them.',
        response: { 204: z.null().describe('Deleted.') },
      },
    },
    async ({ params }, reply) => {
      if (!(await records.transact((transaction) => datasets.remove(transaction, params.id))))
        throw notFound('dataset', params.id);
      return reply.code(204).send(null);
    },
  );
}
