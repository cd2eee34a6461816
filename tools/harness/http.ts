// Plain requests that show the whole answer, whatever its status.
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import type { Dataset, Fit, FitRequest, FitResult } from '@crosshatch/contract';

export interface Answer<Body> {
  status: number;
  headers: Headers;
  /** Parsed if it is JSON, and text otherwise. */
  body: Body;
}

type HeaderValues = Record<string, string>;

export const WAIT = { prefer: 'wait=280' };

export class Http {
  constructor(readonly url: string) {}

  /** Text, bytes and forms go as they are, and anything else as JSON. */
  async send<Body>(method: string, path: string, body?: unknown, headers: HeaderValues = {}): Promise<Answer<Body>> {
    const isRaw =
      body === undefined ||
      typeof body === 'string' ||
      body instanceof Uint8Array ||
      body instanceof Blob ||
      body instanceof FormData;
    const response = await fetch(this.url + path, {
      method,
      body: isRaw ? (body as BodyInit) : JSON.stringify(body),
      headers: isRaw ? headers : { 'content-type': 'application/json', ...headers },
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: (isJson ? JSON.parse(text) : text) as Body };
  }

  get<Body>(path: string, headers?: HeaderValues): Promise<Answer<Body>> {
    return this.send('GET', path, undefined, headers);
  }

  post<Body>(path: string, body?: unknown, headers?: HeaderValues): Promise<Answer<Body>> {
    return this.send('POST', path, body, headers);
  }

  put<Body>(path: string, body: unknown, headers?: HeaderValues): Promise<Answer<Body>> {
    return this.send('PUT', path, body, headers);
  }

  /** Throws unless the upload is accepted. */
  async upload(file: unknown, query = ''): Promise<Dataset> {
    const { status, body } = await this.post<Dataset>(`/v1/datasets${query}`, file);
    if (status !== 201) throw new Error(`The upload was refused: ${JSON.stringify(body)}`);
    return body;
  }

  /** As curl would. `fetch` spends longer on a file than the service takes to receive it, and on the same cores. */
  async uploadFile(path: string): Promise<Dataset> {
    const sending = request(`${this.url}/v1/datasets`, { method: 'POST' });
    createReadStream(path, { highWaterMark: 2 ** 20 }).pipe(sending);
    const [response] = (await once(sending, 'response')) as [IncomingMessage];
    const body = await json(response);
    if (response.statusCode !== 201) throw new Error(`The upload was refused: ${JSON.stringify(body)}`);
    return body as Dataset;
  }

  /** Throws unless the fit succeeds. */
  async fit(request: FitRequest): Promise<Fit & { result: FitResult }> {
    let { body } = await this.post<Fit>('/v1/fits', request, WAIT);
    while (body.status === 'queued' || body.status === 'running')
      ({ body } = await this.get<Fit>(`/v1/fits/${body.id}`, WAIT));
    if (!body.result) throw new Error(`The fit did not succeed: ${JSON.stringify(body)}`);
    return { ...body, result: body.result };
  }
}
