// The console and the API reference. They are public files; what they show comes through the API, with its keys.
import { fileURLToPath } from 'node:url';
import { CONSOLE_FILES } from '@crosshatch/console';
import staticFiles from '@fastify/static';
import type { App } from '../context.js';

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

export function consoleRoutes(app: App): void {
  void app.register(async (scope) => {
    await scope.register(staticFiles, { root: fileURLToPath(CONSOLE_FILES), serve: false });
    scope.addHook('onRequest', (_request, reply, done) => {
      reply.headers({
        'content-security-policy': POLICY,
        'x-content-type-options': 'nosniff',
        'referrer-policy': 'same-origin',
      });
      done();
    });
    const options = { logLevel: 'warn', config: { access: 'public' }, schema: { hide: true } } as const;
    scope.get('/', options, (_request, reply) => reply.sendFile('index.html'));
    scope.get('/docs', options, (_request, reply) => reply.sendFile('docs.html'));
    scope.get<{ Params: { '*': string } }>('/assets/*', options, (request, reply) =>
      reply.sendFile(request.params['*']),
    );
  });
}
