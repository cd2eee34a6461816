import { Health } from '@crosshatch/contract';
import type { App, Context } from '../context.js';

export function healthRoutes(app: App, { storage }: Context): void {
  const schema = { tags: ['Service'], response: { 200: Health } };
  const options = { logLevel: 'warn', config: { access: 'public', rateLimit: false } } as const;
  const ok = { status: 'ok' } as const;

  app.get(
    '/healthz',
    { ...options, schema: { ...schema, operationId: 'getHealth', summary: 'Whether the process is alive' } },
    () => ok,
  );

  app.get(
    '/readyz',
    { ...options, schema: { ...schema, operationId: 'getReadiness', summary: 'Whether storage can be reached' } },
    async () => {
      await storage.ping();
      return ok;
    },
  );
}
