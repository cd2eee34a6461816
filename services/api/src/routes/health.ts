import { Health } from '@crosshatch/contract';
import type { App, Context } from '../context.js';

export function healthRoutes(app: App, { storage }: Context): void {
  const schema = { tags: ['Service'], response: { 200: Health } };
  const options = { logLevel: 'warn', config: { access: 'public', rateLimit: false } } as const;
  const ok = { status: 'ok' } as const;
  const description =
    'A 503 says why not: storage is away, full or lacks something, or jobs are waiting and no worker is alive.';
  // The check writes, and anyone may ask for it, so requests that overlap share one.
  let checking: Promise<void> | null = null;

  app.get(
    '/healthz',
    { ...options, schema: { ...schema, operationId: 'getHealth', summary: 'Whether the process is alive' } },
    () => ok,
  );

  app.get(
    '/readyz',
    {
      ...options,
      schema: { ...schema, operationId: 'getReadiness', summary: 'Whether work can be accepted and done', description },
    },
    async () => {
      await (checking ??= storage.checkReady().finally(() => (checking = null)));
      return ok;
    },
  );
}
