// Requests, errors and retries.
import type { Problem } from '@crosshatch/contract';
import { withoutAnswerLimit } from './node-fetch.js';
import { Retries } from './retries.js';

export interface ClientOptions {
  apiKey?: string;
  /** For how long a request is repeated while the service is away or busy. 60 by default. */
  retrySeconds?: number;
  /** How often at most. Given alone, it takes the place of the time. */
  retries?: number;
}

/** A refusal by the service, or the failure of a job. */
export class CrosshatchError extends Error {
  override readonly name = 'CrosshatchError';
  readonly code: string;
  readonly status: number;

  constructor(
    readonly problem: Problem,
    /** The job that failed, or was being waited for. */
    readonly jobId?: string,
  ) {
    super(problem.detail);
    this.code = problem.code;
    this.status = problem.status;
  }
}

export interface Call {
  query?: object;
  /** A file goes as it is, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
  /** The job that the call waits for. An error carries it, so that the caller can go on waiting later. */
  jobId?: string;
}

const RETRIED_STATUSES = [408, 429, 502, 503, 504];

async function errorOf(response: Response): Promise<CrosshatchError> {
  const { status, statusText: title, headers } = response;
  if (headers.get('content-type')?.includes('problem+json'))
    return new CrosshatchError((await response.json()) as Problem);
  await response.body?.cancel();
  return new CrosshatchError({
    type: 'about:blank',
    title,
    status,
    code: 'unexpected_answer',
    detail: `The server answered ${status} ${title}.`,
  });
}

/** Whether another try could go better. Through some proxies, a body that is cut shows only as JSON that ends early. */
function mayPass(error: unknown, response: Response | undefined): boolean {
  if (error instanceof CrosshatchError) return RETRIED_STATUSES.includes(error.status);
  return !(error instanceof SyntaxError) || /json/.test(response?.headers.get('content-type') ?? '');
}

export class Transport {
  constructor(
    private readonly url: string,
    private readonly options: ClientOptions,
  ) {}

  /** The answer has been read to its end, so its body can no longer be cut. */
  send(method: string, path: string, call: Call = {}): Promise<Response> {
    return this.exchange(method, path, call, async (response) => {
      const body = await response.blob();
      return new Response(body.size > 0 ? body : null, response);
    });
  }

  json<Answer>(method: string, path: string, call: Call = {}): Promise<Answer> {
    return this.exchange(method, path, call, (response) => response.json() as Promise<Answer>);
  }

  /** Every POST carries an idempotency key, which makes every request safe to repeat. */
  private prepare(method: string, path: string, { query = {}, body, headers, signal }: Call): [string, RequestInit] {
    const { apiKey } = this.options;
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      [value ?? []].flat().map((one) => [name, String(one)]),
    );
    const address = `${this.url.replace(/\/+$/, '')}${path}${pairs.length ? '?' : ''}${new URLSearchParams(pairs)}`;
    const isFile = typeof body === 'string' || body instanceof Blob || body instanceof Uint8Array;
    const allHeaders = {
      accept: 'application/json',
      ...(body !== undefined && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' }),
      ...(apiKey && { authorization: `Bearer ${apiKey}` }),
      ...(method === 'POST' && { 'idempotency-key': crypto.getRandomValues(new Uint32Array(4)).join('-') }),
      ...headers,
    };
    // A malformed address or key fails here, and is not mistaken for an outage.
    const { url } = new Request(address, { headers: allHeaders });
    return [
      url,
      {
        method,
        signal,
        body: isFile ? (body as BodyInit) : JSON.stringify(body),
        headers: allHeaders,
        ...(body !== undefined && withoutAnswerLimit()),
      },
    ];
  }

  private async exchange<Answer>(
    method: string,
    path: string,
    call: Call,
    read: (response: Response) => Promise<Answer>,
  ): Promise<Answer> {
    const { signal, jobId } = call;
    const request = this.prepare(method, path, call);
    for (const retries = new Retries(this.options); ;) {
      let response: Response | undefined;
      try {
        response = await fetch(...request);
        // A repeated DELETE finds that the lost one worked.
        if (response.ok || (response.status === 404 && method === 'DELETE' && retries.count > 0))
          return await read(response);
        throw await errorOf(response);
      } catch (error) {
        if (signal?.aborted) throw error;
        if (!mayPass(error, response) || retries.areSpent()) throw Object.assign(error as Error, jobId && { jobId });
        await retries.pause(response?.headers, signal);
      }
    }
  }
}
