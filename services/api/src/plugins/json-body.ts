// Reads a request's body as JSON whatever type it declares, since curl declares a form unless it is told otherwise.
import { ProblemError } from '@crosshatch/contract';
import type { App } from '../context.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The body as it was sent, with every digit of its numbers. */
    rawBody: Buffer;
  }
}

const EMPTY = Buffer.alloc(0);

export function acceptJson(app: App): void {
  app.decorateRequest('rawBody');
  app.addHook('onRequest', (request, _reply, done) => {
    request.rawBody = EMPTY;
    done();
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (request, body: Buffer, done) => {
    request.rawBody = body;
    let value: unknown;
    try {
      value = body.length ? JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body)) : undefined;
    } catch (error) {
      return done(
        new ProblemError(400, 'malformed_json', `The body is not JSON in UTF-8: ${(error as Error).message}`),
      );
    }
    done(null, value);
  });
}
