// Prometheus metrics. All but the process's own come from storage, so every API process reports the same.
import { FIT_SECONDS_BOUNDS, MODELS, type Storage } from '@crosshatch/storage';
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import { z } from 'zod';
import type { App, Context } from '../context.js';

async function measureQueue({ backlog, queue }: Storage, registers: Registry[]): Promise<void> {
  const depth = new Gauge({
    name: 'crosshatch_queue_depth',
    help: 'Jobs that are queued.',
    labelNames: ['lane'],
    registers,
  });
  const age = new Gauge({
    name: 'crosshatch_queue_oldest_age_seconds',
    help: 'How long the oldest queued job has waited.',
    labelNames: ['lane'],
    registers,
  });
  const running = new Gauge({
    name: 'crosshatch_jobs_running',
    help: 'Jobs that are running.',
    labelNames: ['lane'],
    registers,
  });
  new Gauge({ name: 'crosshatch_workers', help: 'Workers that are alive.', registers }).set(await queue.countWorkers());
  const unfinished = await backlog.all();
  for (const lane of ['small', 'large']) {
    const own = unfinished.filter((record) => record.lane === lane);
    const queued = own.filter(({ claim }) => claim === null);
    depth.set({ lane }, queued.length);
    running.set({ lane }, own.length - queued.length);
    age.set({ lane }, queued.reduce((oldest, { createdAt }) => Math.max(oldest, Date.now() - createdAt), 0) / 1000);
  }
}

async function measureJobs({ statistics }: Storage, registers: Registry[]): Promise<void> {
  const { ended, fits } = await statistics.read();
  const counter = (name: string, help: string, labelNames: string[] = []): Counter =>
    new Counter({ name: `crosshatch_${name}`, help, labelNames, registers });
  const jobs = counter('jobs_ended_total', 'Jobs that have ended, with the code of a failure.', [
    'kind',
    'status',
    'code',
  ]);
  for (const { count, ...labels } of ended) jobs.inc(labels, count);
  counter('jobs_failed_total', 'Jobs that have failed.').inc(
    ended.reduce((total, { status, count }) => total + (status === 'failed' ? count : 0), 0),
  );
  counter('fits_not_converged_total', 'Fits that ended without converging.').inc(fits.notConverged);
  const buckets = counter('fit_seconds_bucket', 'Fits that succeeded within this many seconds of starting.', ['le']);
  [...fits.atMost, fits.count].forEach((count, index) =>
    buckets.inc({ le: FIT_SECONDS_BOUNDS[index] ?? '+Inf' }, count),
  );
  counter('fit_seconds_sum', 'The seconds that they took.').inc(fits.seconds);
  counter('fit_seconds_count', 'Their number.').inc(fits.count);
}

async function measureModels({ records }: Storage, registers: Registry[]): Promise<void> {
  const gauge = (name: string, help: string): Gauge =>
    new Gauge({ name: `crosshatch_model_${name}`, help, labelNames: ['model'], registers });
  const lastGood = gauge('last_good_refit_timestamp_seconds', 'When a refit last passed promotion; 0 if none has.');
  const failing = gauge('last_refit_failed', '1 if the last refit to end did not pass promotion.');
  for await (const { name: model, lastGoodRefitAt, versions } of records.all(MODELS)) {
    lastGood.set({ model }, lastGoodRefitAt === null ? 0 : Date.parse(lastGoodRefitAt) / 1000);
    failing.set({ model }, Number(versions.some(({ finishedAt }) => (finishedAt ?? '') > (lastGoodRefitAt ?? ''))));
  }
}

export function metricsRoutes(app: App, { storage }: Context): void {
  const ofProcess = new Registry();
  collectDefaultMetrics({ register: ofProcess, eventLoopMonitoringPrecision: 100 });
  const response = {
    200: { description: 'In the text format of Prometheus.', content: { 'text/plain': { schema: z.string() } } },
  };

  app.get(
    '/metrics',
    {
      logLevel: 'warn',
      schema: { tags: ['Service'], operationId: 'getMetrics', summary: 'Read the metrics', documented: { response } },
    },
    async (_request, reply) => {
      const registry = new Registry();
      for (const measure of [measureQueue, measureJobs, measureModels]) await measure(storage, [registry]);
      return reply.type(registry.contentType).send(await Registry.merge([registry, ofProcess]).metrics());
    },
  );
}
