// Fits a small file without a service, whose start would take longer than the fit.
import { randomUUID } from 'node:crypto';
import { copyFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Fit, FitResult } from '@crosshatch/contract';
import { LoneFit } from '@crosshatch/worker/lone-fit';
import type { z } from 'zod';
import { readSettings, type Settings } from '../settings.js';
import { fileOptionsOf, requestOf, type FitOptions } from './options.js';

interface Order {
  path: string;
  formula: string;
  options: FitOptions;
  signal: AbortSignal;
}

async function fitOn(fitter: LoneFit, settings: Settings, order: Order): Promise<Fit & { result: FitResult }> {
  const { path, formula, options, signal } = order;
  const createdAt = new Date().toISOString();
  const [contract, { readingLimit, readOptions, withScratch }, { printNotes, progressBar }] = await Promise.all([
    import('@crosshatch/contract'),
    import('@crosshatch/api/files'),
    import('../terminal.js'),
    import('@crosshatch/sampler-core/run'),
  ]);
  const valid = <Schema extends z.ZodType>(schema: Schema, place: string, value: unknown): z.output<Schema> => {
    const parsed = schema.safeParse(value);
    if (!parsed.success) throw contract.invalidRequest(place, parsed.error.issues);
    return parsed.data;
  };
  const reading = { options: readOptions(valid(contract.FileOptions, 'query', fileOptionsOf(options))) };
  const { model, sampler = {} } = valid(contract.FitRequest, 'body', requestOf(formula, options));

  const { table, profile } = await withScratch(async (directory) => {
    const copy = join(directory, 'upload');
    await copyFile(path, copy);
    const limit = readingLimit(settings.api, (await stat(copy)).size);
    return fitter.read({ ...reading, path: copy, limits: settings.api.upload }, { limit });
  });
  printNotes(profile.warnings);

  const bar = progressBar(process.stderr);
  const result = await fitter
    .fit({ table, model, sampler, resources: settings.worker.fitLimits }, { signal, onProgress: bar.show })
    .finally(bar.clear);
  const unique = randomUUID().replaceAll('-', '');
  return {
    id: `fit_${unique}`,
    status: 'succeeded',
    progress: { phase: 'done', fraction: 1, secondsLeft: 0 },
    createdAt,
    startedAt: createdAt,
    finishedAt: new Date().toISOString(),
    dataset: `ds_${unique}`,
    error: null,
    model,
    sampler: { ...sampler, seed: result.sampler.seed },
    namedModel: null,
    startedFrom: null,
    webhook: null,
    result,
  };
}

/** The fit as a service would give it, though nothing is stored under its ids. */
export function fitAlone(order: Order): Promise<Fit & { result: FitResult }> {
  const { settings } = readSettings({ ...process.env, REDIS_URL: '' });
  const fitter = new LoneFit(settings.worker.threads);
  return fitOn(fitter, settings, order).finally(() => fitter.close());
}
