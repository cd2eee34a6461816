import * as contract from '@crosshatch/contract';
import { findModel, MODELS, showModel, showVersion } from '@crosshatch/storage';
import { z } from 'zod';
import type { App, Context } from '../context.js';
import { numberInCursor } from '../cursor.js';
import { idempotencyOf } from '../idempotency.js';
import { acknowledge, awaitJob } from '../jobs/follow.js';
import { admit } from '../jobs/submit.js';
import { defineModel } from '../models/define.js';
import { addObservations } from '../models/observe.js';
import { FILE_BODIES, withFileBodies } from '../plugins/bodies.js';

const { NamedModel, NoQuery, pageOf, PageQuery } = contract;
const tags = ['Named models'];
const byName = { tags, params: contract.NameParams, querystring: NoQuery };

function definitionRoutes(app: App, context: Context): void {
  const { records, jobs, models } = context.storage;

  app.put(
    '/v1/models/:name',
    {
      schema: {
        ...byName,
        operationId: 'putModel',
        summary: 'Define a model, or change it',
        description: 'It starts a fit, unless nothing that shapes one has changed. `Prefer: wait` waits for that fit.',
        params: contract.NewNameParams,
        headers: contract.WaitHeaders,
        body: contract.ModelDefinition,
        response: { 200: NamedModel, 201: NamedModel },
      },
    },
    async ({ params: { name }, body }, reply) => {
      const { record, isNew } = await defineModel(context, name, body);
      const latest = await jobs.get('fit', record.versions.at(-1)?.fit ?? '');
      if (latest) await awaitJob(context, reply, latest.job);
      const model = showModel((await records.get(MODELS, name)) ?? record);
      return reply
        .code(isNew ? 201 : 200)
        .header('location', `/v1/models/${name}`)
        .send({ ...model, webhook: record.definition.webhook });
    },
  );

  app.get(
    '/v1/models',
    {
      schema: {
        tags,
        operationId: 'listModels',
        summary: 'List named models',
        querystring: PageQuery,
        response: { 200: pageOf(NamedModel) },
      },
    },
    async ({ query }) => {
      const { items, nextCursor } = await records.page(MODELS, query.limit, query.cursor);
      return { items: items.map(showModel), nextCursor };
    },
  );

  app.get(
    '/v1/models/:name',
    {
      schema: {
        ...byName,
        operationId: 'getModel',
        summary: 'Read a model and its state',
        response: { 200: NamedModel },
      },
    },
    async ({ params }) => showModel(await findModel(records, params.name)),
  );

  app.delete(
    '/v1/models/:name',
    {
      schema: {
        ...byName,
        operationId: 'deleteModel',
        summary: 'Delete it, with its versions and observations',
        response: { 204: z.null().describe('Deleted.') },
      },
    },
    async ({ params }, reply) => {
      await models.remove(params.name);
      return reply.code(204).send(null);
    },
  );
}

function versionRoutes(app: App, context: Context): void {
  const { records, jobs, models, versions, deliveries } = context.storage;

  app.post(
    '/v1/models/:name/refits',
    {
      schema: {
        ...byName,
        operationId: 'refitModel',
        summary: 'Refit it now',
        description: 'If a refit of the same data is under way, the answer is that fit.',
        headers: contract.SubmitHeaders,
        response: { 200: contract.Fit, 202: contract.Fit },
      },
    },
    async (request, reply) => {
      const { name } = request.params;
      if (Object.keys(request.body ?? {}).length)
        throw contract.invalid('invalid_request', 'A refit takes no fields. To change the model, PUT it.');
      const idempotency = idempotencyOf(request, '', (await findModel(records, name)).id);
      await admit(context, request, idempotency);
      const job = await records.transact(
        async (transaction) =>
          (await jobs.repeated(transaction, idempotency)) ?? versions.start(transaction, name, 'request', idempotency),
      );
      return (await acknowledge(context, reply, '/v1/fits', job)) as contract.Fit;
    },
  );

  app.get(
    '/v1/models/:name/versions',
    {
      schema: {
        ...byName,
        operationId: 'listVersions',
        summary: 'List its versions, newest first',
        querystring: PageQuery,
        response: { 200: pageOf(contract.Version) },
      },
    },
    async ({ params, query: { limit, cursor } }) => {
      const record = await findModel(records, params.name);
      const before = numberInCursor(cursor) ?? Infinity;
      const older = record.versions.filter(({ version }) => version < before).reverse();
      return {
        items: older.slice(0, limit).map((version) => showVersion(version, record)),
        nextCursor: older.length > limit ? String(older[limit - 1]?.version) : null,
      };
    },
  );

  app.put(
    '/v1/models/:name/current',
    {
      schema: {
        ...byName,
        operationId: 'setCurrentVersion',
        summary: 'Pin, unpin or roll back',
        body: contract.CurrentRequest,
        response: { 200: NamedModel },
      },
    },
    async ({ params, body }) => showModel(await models.setCurrent(params.name, body)),
  );

  app.get(
    '/v1/models/:name/deliveries',
    {
      schema: {
        ...byName,
        operationId: 'listModelDeliveries',
        summary: 'List its webhook deliveries',
        querystring: PageQuery,
        response: { 200: pageOf(contract.Delivery) },
      },
    },
    async ({ params, query }) => deliveries.list((await findModel(records, params.name)).id, query.limit, query.cursor),
  );
}

export function modelRoutes(app: App, context: Context): void {
  definitionRoutes(app, context);
  versionRoutes(app, context);
  withFileBodies(app, (scope) =>
    scope.post(
      '/v1/models/:name/observations',
      {
        schema: {
          ...byName,
          operationId: 'addObservations',
          summary: 'Add rows to it',
          description: "The body is a file as for a dataset, with the model's columns. The next refit uses the rows.",
          headers: contract.IdempotencyHeaders,
          querystring: contract.FileOptions,
          response: { 201: contract.Observations },
          documented: { requestBodies: FILE_BODIES },
        },
      },
      async (request, reply) =>
        reply.code(201).send(await addObservations(context, request, request.params.name, request.query)),
    ),
  );
}
