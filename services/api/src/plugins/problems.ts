// The one place where errors become answers.
import { jsonPointer, ProblemError, problemOf, type Problem } from '@crosshatch/contract';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import type { App } from '../context.js';

const MAX_LISTED_ERRORS = 20;
const RETRY_AFTER_SECONDS = 1;

function validationProblem({ validation = [], validationContext }: FastifyError): Problem {
  const errors = validation
    .flatMap(({ keyword, instancePath, message = '', params }) => {
      const path = instancePath === '/' ? '' : instancePath;
      if (keyword !== 'unrecognized_keys') return [{ pointer: path, detail: message }];
      return (params.keys as string[]).map((key) => ({
        pointer: path + jsonPointer([key]),
        detail: `"${key}" is not known here. Check its spelling.`,
      }));
    })
    .slice(0, MAX_LISTED_ERRORS);
  const place = validationContext === 'querystring' ? 'query' : (validationContext ?? 'request');
  const causes = errors.map(({ pointer, detail }) => (pointer ? `${pointer}: ${detail}` : detail));
  return new ProblemError(422, 'invalid_request', `The request's ${place} is not valid. ${causes.join('; ')}`, errors)
    .problem;
}

function httpProblem(error: FastifyError, request: FastifyRequest): Problem | null {
  const { code, statusCode = 500, message } = error;
  if (error.validation) return validationProblem(error);
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    const detail = `A JSON request may have ${request.routeOptions.bodyLimit} bytes. Upload the table to /v1/datasets, and name it as "dataset".`;
    return new ProblemError(413, 'payload_too_large', detail).problem;
  }
  if (code === 'ENOSPC')
    return new ProblemError(507, 'storage_full', 'The disk is full. What is stored is intact.').problem;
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
  if (problem.status === 503 && !reply.hasHeader('retry-after')) reply.header('retry-after', RETRY_AFTER_SECONDS);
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
