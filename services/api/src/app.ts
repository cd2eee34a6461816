// Builds the HTTP application. Listening is left to the caller.
import { setMaxListeners } from 'node:events';
import { newId, type Storage } from '@crosshatch/storage';
import { ThreadPool } from '@crosshatch/threads';
import fastify, { type FastifyBaseLogger } from 'fastify';
import { serializerCompiler, validatorCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import type { ApiSettings, App, Context } from './context.js';
import { acceptJson } from './plugins/json-body.js';
import { describeApi } from './plugins/openapi.js';
import { answerWithProblems, sendProblem } from './plugins/problems.js';
import { FitCache } from './results/fit-cache.js';
import { datasetRoutes } from './routes/datasets.js';
import { exampleRoutes } from './routes/examples.js';
import { fitResultRoutes } from './routes/fit-results.js';
import { fitRoutes } from './routes/fits.js';
import { healthRoutes } from './routes/health.js';
import { mixingRoutes } from './routes/mixing-analyses.js';

export async function buildApp(storage: Storage, settings: ApiSettings, log: FastifyBaseLogger): Promise<App> {
  const app = fastify({
    loggerInstance: log,
    genReqId: () => newId('req'),
    bodyLimit: settings.maxRequestBytes,
    routerOptions: { maxParamLength: 4096 },
    frameworkErrors: sendProblem,
    return503OnClosing: false,
  }).withTypeProvider<ZodTypeProvider>();
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);

  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const context: Context = {
    settings,
    storage,
    pool: new ThreadPool(new URL('./tasks.js', import.meta.url), settings.threads),
    cache: new FitCache(settings.cacheBytes),
    closing: closing.signal,
  };
  app.addHook('preClose', (done) => {
    closing.abort();
    done();
  });
  app.addHook('onClose', () => context.pool.close());

  answerWithProblems(app);
  acceptJson(app);
  await describeApi(app);
  for (const routes of [healthRoutes, exampleRoutes, datasetRoutes, fitRoutes, fitResultRoutes, mixingRoutes])
    routes(app, context);
  return app;
}
