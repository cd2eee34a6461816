// Reads request bodies whatever type they declare, since curl declares a form unless it is told otherwise.
import { InlineTable } from '@crosshatch/contract';
import multipart from '@fastify/multipart';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { App, Context } from '../context.js';
import { MAX_INLINE_BYTES, parseWithoutTable } from '../json.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The body as it was sent, with every digit of its numbers. */
    rawBody: Buffer | undefined;
  }
}

export function acceptJson(app: App, { pool, settings: { maxJsonDepth } }: Context): void {
  app.decorateRequest('rawBody');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, async (request: FastifyRequest, body: Buffer) => {
    request.rawBody = body;
    return body.length > MAX_INLINE_BYTES
      ? await pool.run('parseBody', { body, maxJsonDepth })
      : parseWithoutTable(body, maxJsonDepth);
  });
}

/** Adds routes that parse their JSON by themselves, from `rawBody`. */
export function withRawBodies(app: App, addRoutes: (scope: App) => void): void {
  void app.register((scope: App, _options, registered) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, (request, body: Buffer, done) => {
      request.rawBody = body;
      done(null);
    });
    addRoutes(scope);
    registered();
  });
}

/** Adds routes whose body is a file, and stays a stream. */
export function withFileBodies(app: App, addRoutes: (scope: App) => void): void {
  void app.register(async (scope: App) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', (_request, _payload, done) => done(null));
    await scope.register(multipart);
    addRoutes(scope);
  });
}

/** Describes such a body in the OpenAPI document. */
export const FILE_BODIES = {
  'text/csv': z.string().meta({ examples: ['user,item,y\na,x,4\na,y,3\nb,x,2\nb,y,1\nc,x,5\nc,y,3\n'] }),
  'application/json': InlineTable,
  'application/octet-stream': z.file(),
  'multipart/form-data': z.object({ file: z.file() }),
};
