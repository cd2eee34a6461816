// Errors as RFC 9457 problem documents.
import { z } from 'zod';

export const Problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe('Stable, for programs to act on.'),
    detail: z.string().describe('Names the cause, and says how to mend it.'),
    errors: z
      .array(z.object({ pointer: z.string().describe('A JSON pointer into the request.'), detail: z.string() }))
      .optional(),
  })
  .meta({ id: 'Problem' });
export type Problem = z.infer<typeof Problem>;

const TITLES: Record<number, string> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  408: 'Request Timeout',
  409: 'Conflict',
  413: 'Content Too Large',
  415: 'Unsupported Media Type',
  422: 'Unprocessable Content',
  429: 'Too Many Requests',
  500: 'Internal Server Error',
  503: 'Service Unavailable',
  507: 'Insufficient Storage',
};

/** An error that carries the answer to give. */
export class ProblemError extends Error {
  override readonly name = 'ProblemError';
  readonly problem: Problem;

  constructor(status: number, code: string, detail: string, errors?: Problem['errors']) {
    super(detail);
    this.problem = {
      type: 'about:blank',
      title: TITLES[status] ?? 'Error',
      status,
      code,
      detail,
      ...(errors && { errors }),
    };
  }
}

function jsonPointer(path: readonly PropertyKey[]): string {
  return path.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

/** A 422 with one cause, found at `path` in the request. */
export function invalid(code: string, detail: string, ...path: PropertyKey[]): ProblemError {
  return new ProblemError(422, code, detail, [{ pointer: jsonPointer(path), detail }]);
}

const MAX_LISTED_ERRORS = 20;

/** `place` is the part of the request that a schema refused. */
export function invalidRequest(place: string, issues: readonly z.core.$ZodIssue[]): ProblemError {
  const errors = issues
    .flatMap((issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => ({
            pointer: jsonPointer([...issue.path, key]),
            detail: `"${key}" is not known here. Check its spelling.`,
          }))
        : { pointer: jsonPointer(issue.path), detail: issue.message },
    )
    .slice(0, MAX_LISTED_ERRORS);
  const causes = errors.map(({ pointer, detail }) => (pointer ? `${pointer}: ${detail}` : detail));
  return new ProblemError(422, 'invalid_request', `The request's ${place} is not valid. ${causes.join('; ')}`, errors);
}

export function unknownDataset(id: string, field = 'dataset'): ProblemError {
  return invalid('unknown_dataset', `There is no dataset "${id}". It may have been deleted.`, field);
}

export function datasetDeleted(fit: string, consequence: string): ProblemError {
  return new ProblemError(
    409,
    'dataset_deleted',
    `The dataset of the fit "${fit}" has been deleted, so ${consequence}.`,
  );
}

export function notFound(kind: string, id: string): ProblemError {
  return new ProblemError(404, 'not_found', `There is no ${kind} "${id}". It may have been deleted.`);
}

/**
 * The problem that an error stands for, or null if it is no fault of the user's. Errors are told by name, since they
 * lose their class between threads.
 */
export function problemOf(error: unknown): Problem | null {
  if (!(error instanceof Error)) return null;
  const {
    name,
    message,
    problem,
    code = '',
    field = [],
  } = error as Error & { problem?: Problem; code?: string; field?: string[] };
  if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG')
    return new ProblemError(
      507,
      'storage_full',
      'The disk is full. Delete fits or datasets, or make room. What is stored is intact.',
    ).problem;
  if (name === 'ProblemError') return problem ?? null;
  if (name === 'ModelError')
    return invalid(code, message, code === 'invalid_sampler' ? 'sampler' : 'model', ...field).problem;
  if (name === 'TableError')
    return (code === 'payload_too_large' ? new ProblemError(413, code, message) : invalid(code, message)).problem;
  return null;
}
