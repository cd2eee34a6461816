// Builds the HTTP application. Listening is left to the caller.
import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { Storage } from '@crosshatch/storage';
import type { ColumnHandover } from '@crosshatch/tables/side-by-side';
import { ThreadPool } from '@crosshatch/threads';
import fastify, { type FastifyBaseLogger } from 'fastify';
import { serializerCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import type { ApiSettings, App, Context } from './context.js';
import { controlAccess } from './plugins/access.js';
import { acceptJson } from './plugins/bodies.js';
import { describeApi } from './plugins/openapi.js';
import { answerWithProblems, sendProblem, validateWithProblems } from './plugins/problems.js';
import { endStalledRequests } from './plugins/stalls.js';
import { FitCache } from './queries/fit-cache.js';
import { batchRankingRoutes } from './routes/batch-rankings.js';
import { consoleRoutes } from './routes/console.js';
import { crossValidationRoutes } from './routes/cross-validations.js';
import { datasetRoutes } from './routes/datasets.js';
import { exampleRoutes } from './routes/examples.js';
import { fitRoutes } from './routes/fits.js';
import { healthRoutes } from './routes/health.js';
import { metricsRoutes } from './routes/metrics.js';
import { mixingRoutes } from './routes/mixing-analyses.js';
import { modelRoutes } from './routes/models.js';
import { usingAFitRoutes } from './routes/using-a-fit.js';
import { rehearse } from './uploads/rehearsal.js';
import { clearAbandonedScratch } from './uploads/scratch.js';

export async function buildApp(
  storage: Storage,
  settings: ApiSettings,
  log: FastifyBaseLogger,
  handover?: ColumnHandover,
): Promise<App> {
  const processTag = `req_${randomBytes(4).toString('hex')}`;
  let requests = 0;
  const app = fastify({
    loggerInstance: log,
    genReqId: () => `${processTag}-${(requests++).toString(36)}`,
    bodyLimit: settings.maxRequestBytes,
    routerOptions: { maxParamLength: 4096 },
    frameworkErrors: sendProblem,
    return503OnClosing: false,
  }).withTypeProvider<ZodTypeProvider>();
  app.setValidatorCompiler(validateWithProblems);
  app.setSerializerCompiler(serializerCompiler);

  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const context: Context = {
    settings,
    storage,
    pool: new ThreadPool(
      new URL('./api-tasks.js', import.meta.url),
      settings.threads,
      (err) => log.error({ err }, 'a thread failed'),
      settings.mostThreads,
      settings.threadsPerFile,
    ),
    cache: new FitCache(settings.cacheBytes),
    handover,
    closing: closing.signal,
  };
  app.addHook('preClose', (done) => {
    closing.abort();
    done();
  });
  app.addHook('onClose', () => context.pool.close());
  if (settings.rehearses) rehearse(context).catch((err: unknown) => log.warn({ err }, 'could not rehearse an upload'));
  clearAbandonedScratch(closing.signal, (err) => log.warn({ err }, 'could not clear old scratch folders'));

  answerWithProblems(app);
  endStalledRequests(app, settings.maxStallSeconds);
  acceptJson(app, context);
  await controlAccess(app, settings.access);
  await describeApi(app);
  for (const routes of [
    healthRoutes,
    exampleRoutes,
    datasetRoutes,
    fitRoutes,
    usingAFitRoutes,
    mixingRoutes,
    crossValidationRoutes,
    batchRankingRoutes,
    modelRoutes,
    metricsRoutes,
    consoleRoutes,
  ])
    routes(app, context);
  return app;
}
