// Requests, errors and retries.
import type { Problem } from '@crosshatch/contract';

export interface ClientOptions {
  apiKey?: string;
  /** How often a request is repeated while the service is away or busy. 4 by default. */
  retries?: number;
}

/** A refusal by the service, or the failure of a job. */
export class CrosshatchError extends Error {
  override readonly name = 'CrosshatchError';
  readonly code: string;
  readonly status: number;

  constructor(readonly problem: Problem) {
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
}

const RETRIED_STATUSES = [429, 502, 503, 504];
const FIRST_PAUSE_MILLISECONDS = 250;

function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(finish, milliseconds);
    function finish(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      resolve();
    }
    signal?.addEventListener('abort', finish);
  });
}

async function errorOf(response: Response): Promise<CrosshatchError> {
  const { status, statusText: title, headers } = response;
  if (headers.get('content-type')?.includes('problem+json'))
    return new CrosshatchError((await response.json()) as Problem);
  return new CrosshatchError({
    type: 'about:blank',
    title,
    status,
    code: 'unexpected_answer',
    detail: `The server answered ${status} ${title}.`,
  });
}

export class Transport {
  constructor(
    private readonly url: string,
    private readonly options: ClientOptions,
  ) {}

  /** Every POST carries an idempotency key, which makes every request safe to repeat. */
  async send(method: string, path: string, { query = {}, body, headers = {}, signal }: Call = {}): Promise<Response> {
    const { apiKey, retries = 4 } = this.options;
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      [value ?? []].flat().map((one) => [name, String(one)]),
    );
    const url = `${this.url.replace(/\/+$/, '')}${path}${pairs.length ? '?' : ''}${new URLSearchParams(pairs)}`;
    const isFile = typeof body === 'string' || body instanceof Blob || body instanceof Uint8Array;
    const request: RequestInit = {
      method,
      signal,
      body: isFile ? (body as BodyInit) : JSON.stringify(body),
      headers: {
        accept: 'application/json',
        ...(body !== undefined && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' }),
        ...(apiKey && { authorization: `Bearer ${apiKey}` }),
        ...(method === 'POST' && { 'idempotency-key': crypto.getRandomValues(new Uint32Array(4)).join('-') }),
        ...headers,
      },
    };

    for (let attempt = 0; ; attempt++) {
      const response = await fetch(url, request).catch((error: unknown) => {
        if (attempt === retries || signal?.aborted) throw error;
      });
      // A repeated DELETE finds that the lost one worked.
      if (response?.ok || (response?.status === 404 && method === 'DELETE' && attempt > 0)) return response;
      if (response && (attempt === retries || !RETRIED_STATUSES.includes(response.status)))
        throw await errorOf(response);
      await response?.body?.cancel();
      await pause(
        Math.max(
          1000 * Number(response?.headers.get('retry-after') ?? 0) || 0,
          FIRST_PAUSE_MILLISECONDS * 2 ** attempt,
        ),
        signal,
      );
    }
  }

  async json<Answer>(method: string, path: string, call?: Call): Promise<Answer> {
    return (await (await this.send(method, path, call)).json()) as Answer;
  }
}
