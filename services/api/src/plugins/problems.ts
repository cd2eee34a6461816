// The one place where errors become answers.
import { invalidRequest, ProblemError, problemOf, type Problem } from '@crosshatch/contract';
import type { FastifyError, FastifyReply, FastifyRequest, FastifySchemaCompiler } from 'fastify';
import type { z } from 'zod';
import type { App } from '../context.js';

const PLACES: Record<string, string> = { querystring: 'query', params: 'path' };
const RETRY_AFTER_SECONDS = 1;

export const validateWithProblems: FastifySchemaCompiler<z.ZodType> =
  ({ schema, httpPart = 'body' }) =>
  (data) => {
    const parsed = schema.safeParse(data);
    return parsed.success
      ? { value: parsed.data }
      : { error: invalidRequest(PLACES[httpPart] ?? httpPart, parsed.error.issues) };
  };

function httpProblem(error: FastifyError, request: FastifyRequest): Problem | null {
  const { code, statusCode = 500, message } = error;
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    const detail = `A JSON request may have ${request.routeOptions.bodyLimit} bytes. Upload the table to /v1/datasets, and name it as "dataset".`;
    return new ProblemError(413, 'payload_too_large', detail).problem;
  }
  if (request.raw.readableAborted) return new ProblemError(400, 'request_aborted', 'The request ended early.').problem;
  return statusCode < 500
    ? new ProblemError(statusCode, statusCode === 415 ? 'unsupported_media_type' : 'bad_request', message).problem
    : null;
}

export function sendProblem(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  let problem = problemOf(error) ?? httpProblem(error, request);
  if (!problem) {
    request.log.error({ err: error }, 'request failed');
    problem = new ProblemError(
      500,
      'internal_error',
      `Something went wrong here. The log has the details under ${request.id}.`,
    ).problem;
  }
  if ((problem.status === 503 || problem.status === 429) && !reply.hasHeader('retry-after'))
    reply.header('retry-after', RETRY_AFTER_SECONDS);
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  reply
    .code(problem.status)
    .type('application/problem+json')
    .send(Buffer.from(JSON.stringify(problem)));
}

export function answerWithProblems(app: App): void {
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler((request) => {
    throw new ProblemError(
      404,
      'not_found',
      `There is no route ${request.method} ${request.url.split('?')[0]}. /openapi.yaml lists them all.`,
    );
  });
}
