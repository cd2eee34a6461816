// The routes that every kind of job has.
import {
  IdParams,
  NoQuery,
  notFound,
  pageOf,
  PageQuery,
  ProblemError,
  SubmitHeaders,
  WaitHeaders,
  type Job,
} from '@crosshatch/contract';
import type { JobKind } from '@crosshatch/storage';
import { z } from 'zod';
import type { App, Context } from '../context.js';
import { acknowledge, awaitJob, sendEvents } from './follow.js';
import { submitJob, type Submission } from './submit.js';
import { submitJobOnFits, type SubmissionOnFits } from './submit-on-fits.js';

export interface JobResource<Request> {
  kind: JobKind;
  path: string;
  /** As in an operation's id, in the singular and the plural, and as in a sentence. */
  names: { one: string; many: string; prose: string };
  request: z.ZodType<Request>;
  job: z.ZodType<Job>;
  submission(body: Request): Omit<Submission, 'kind'> | Omit<SubmissionOnFits, 'kind'>;
}

export function jobRoutes<Request>(app: App, context: Context, resource: JobResource<Request>): void {
  const { kind, path, names, job: jobSchema } = resource;
  const { jobs, records } = context.storage;
  const tags = [names.many];
  const byId = { tags, params: IdParams, querystring: NoQuery };
  const find = async (id: string): Promise<Job> => {
    const record = await jobs.get(kind, id);
    if (!record) throw notFound(names.prose, id);
    return record.job;
  };

  app.post(
    path,
    {
      schema: {
        tags,
        operationId: `create${names.one}`,
        summary: `Start a ${names.prose}`,
        description: 'Answers 202, or 200 if the job ends within the time that `Prefer: wait` allows.',
        headers: SubmitHeaders,
        querystring: NoQuery,
        body: resource.request,
        response: { 200: jobSchema, 202: jobSchema },
      },
    },
    async (request, reply) => {
      const submission = { kind, ...resource.submission(request.body as Request) };
      const submitted = await ('source' in submission
        ? submitJob(context, request, submission)
        : submitJobOnFits(context, request, submission));
      const job = await acknowledge(context, reply, path, submitted);
      // Only this answer shows a webhook's secret.
      const webhook = 'webhook' in job && job.webhook ? (await jobs.get(kind, job.id))?.webhook : null;
      return webhook ? { ...job, webhook } : job;
    },
  );

  app.get(
    path,
    {
      schema: {
        tags,
        operationId: `list${names.many}`,
        summary: 'List them, newest first',
        querystring: PageQuery,
        response: { 200: pageOf(jobSchema) },
      },
    },
    async ({ query }) => {
      const { items, nextCursor } = await jobs.list(kind, query.limit, query.cursor);
      return { items: items.map(({ job }) => job), nextCursor };
    },
  );

  app.get(
    `${path}/:id`,
    {
      schema: {
        ...byId,
        operationId: `get${names.one}`,
        summary: 'Read its state and result',
        headers: WaitHeaders,
        response: { 200: jobSchema },
      },
    },
    async ({ params }, reply) => awaitJob(context, reply, await find(params.id)),
  );

  app.get(
    `${path}/:id/events`,
    {
      schema: {
        ...byId,
        operationId: `follow${names.one}`,
        summary: 'Follow it by server-sent events',
        documented: {
          response: {
            200: {
              description: 'Each message holds the whole job. The stream ends with it.',
              content: { 'text/event-stream': { schema: z.string() } },
            },
            204: z.null().describe('The job has ended, and `Last-Event-ID` shows that the client has seen it.'),
          },
        },
      },
    },
    async ({ params }, reply) => sendEvents(context, reply, await find(params.id)),
  );

  app.post(
    `${path}/:id/cancel`,
    { schema: { ...byId, operationId: `cancel${names.one}`, summary: 'Cancel it', response: { 200: jobSchema } } },
    async ({ params }) => {
      const job = await records.transact((transaction) => jobs.cancel(transaction, kind, params.id));
      if (job.status === 'canceled') return job;
      throw new ProblemError(
        409,
        'job_ended',
        `The ${names.prose} has already ${job.status}, so there is nothing to cancel.`,
      );
    },
  );

  app.delete(
    `${path}/:id`,
    {
      schema: {
        ...byId,
        operationId: `delete${names.one}`,
        summary: 'Delete it, stopping it if it runs',
        response: { 204: z.null().describe('Deleted.') },
      },
    },
    async ({ params }, reply) => {
      if (!(await records.transact((transaction) => jobs.remove(transaction, kind, params.id))))
        throw notFound(names.prose, params.id);
      return reply.code(204).send(null);
    },
  );
}
