import { Health } from '@crosshatch/contract';
import type { App, Context } from '../context.js';

export function healthRoutes(app: App, { storage }: Context): void {
  const schema = { tags: ['Service'], response: { 200: Health } };
  const ok = { status: 'ok' } as const;

  app.get(
    '/healthz',
    { logLevel: 'warn', schema: { ...schema, operationId: 'getHealth', summary: 'Whether the process is alive' } },
    () => ok,
  );

  app.get(
    '/readyz',
    { logLevel: 'warn', schema: { ...schema, operationId: 'getReadiness', summary: 'Whether storage can be reached' } },
    async () => {
      await storage.ping();
      return ok;
    },
  );
}
