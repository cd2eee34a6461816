// What the commands that fit share: a given server, or a private one that lasts as long as the command.
import { randomUUID } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Crosshatch, type Fit, type FitResult } from '@crosshatch/client';
import type { FileOptions, Model, Sampler } from '@crosshatch/contract';
import { progressBar } from '../terminal.js';

export type FitOptions = Model &
  Sampler &
  FileOptions & {
    json?: boolean;
    url?: string;
    apiKey?: string;
    prior?: Record<string, string>;
    baseline?: Record<string, string>;
  };

export const NOT_CONVERGED = 3;
const INTERRUPTED = 130;

export function pick<Options, Name extends keyof Options>(options: Options, ...names: Name[]): Pick<Options, Name> {
  return Object.fromEntries(names.map((name) => [name, options[name]])) as Pick<Options, Name>;
}

async function withPrivateService(work: (client: Crosshatch) => Promise<void>): Promise<void> {
  const [{ pino }, { withScratch }, { startService }, { readSettings }] = await Promise.all([
    import('pino'),
    import('@crosshatch/api'),
    import('../service.js'),
    import('../settings.js'),
  ]);
  const apiKey = randomUUID();
  const own = {
    HOST: '127.0.0.1',
    PORT: '0',
    REDIS_URL: '',
    CROSSHATCH_API_KEYS: apiKey,
    CROSSHATCH_API_THREADS: '1',
    CROSSHATCH_REHEARSE: 'false',
    CROSSHATCH_DRAIN_SECONDS: '0',
  };
  await withScratch(async (directory) => {
    const service = await startService(
      'serve',
      readSettings({ ...process.env, ...own, CROSSHATCH_DATA_DIR: directory }).settings,
      pino({ level: 'error' }, pino.destination(2)),
    );
    await work(new Crosshatch(service.address ?? '', { apiKey })).finally(() => service.close());
  });
}

/** A wrong address fails soon. A server that has answered once is waited for through a restart. */
async function withServer(
  url: string,
  apiKey: string | undefined,
  work: (client: Crosshatch) => Promise<void>,
): Promise<void> {
  try {
    await new Crosshatch(url, { apiKey, retries: 2 }).listDatasets({ limit: 1 });
    await work(new Crosshatch(url, { apiKey }));
  } catch (error) {
    const { jobId } = error as { jobId?: string };
    if (!(error instanceof TypeError)) throw error;
    const [name, path] = jobId?.startsWith('cv_') ? ['comparison', 'cross-validations'] : ['fit', 'fits'];
    const hint = jobId ? ` The ${name} goes on when it is back, at /v1/${path}/${jobId}.` : '';
    throw new Error(`No Crosshatch server answers at ${url}.${hint}`, { cause: error });
  }
}

export async function withClient(
  { url, apiKey }: FitOptions,
  work: (client: Crosshatch, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const interruption = new AbortController();
  const { signal } = interruption;
  process.once('SIGINT', () => interruption.abort());
  const run = (client: Crosshatch): Promise<void> => work(client, signal);
  try {
    await (url === undefined ? withPrivateService(run) : withServer(url, apiKey, run));
  } catch (error) {
    if (!signal.aborted) throw error;
    process.exitCode = INTERRUPTED;
  }
}

export async function checkFile(path: string): Promise<void> {
  if (!(await stat(path).catch(() => null))?.isFile()) throw new Error(`There is no file ${path}.`);
}

/** Returns the dataset's id. */
export async function uploadFile(
  client: Crosshatch,
  path: string,
  options: FileOptions,
  signal: AbortSignal,
): Promise<string> {
  const fileOptions = pick(options, 'encoding', 'delimiter', 'columns', 'decimal', 'sheet', 'table', 'skip', 'missing');
  const dataset = await client.upload(await openAsBlob(path), { ...fileOptions, signal });
  for (const { message } of dataset.warnings) console.error(`Note: ${message}`);
  return dataset.id;
}

export function fitFormula(
  client: Crosshatch,
  dataset: string,
  formula: string,
  options: FitOptions,
  signal: AbortSignal,
): Promise<Fit & { result: FitResult }> {
  const { categories, prior: priors, baseline: baselines } = options;
  const ordered = categories?.every((category) => category !== '' && Number.isFinite(Number(category)))
    ? categories.map(Number)
    : categories;
  const model = {
    formula,
    ...pick(options, 'family', 'link', 'weights', 'trials', 'frequencies', 'success'),
    categories: ordered,
    baselines,
    priors,
  };
  const bar = progressBar(process.stderr);
  const request = {
    dataset,
    model,
    sampler: pick(options, 'algorithm', 'chains', 'seed', 'warmup', 'draws', 'targetEss', 'maxSeconds'),
  };
  return client.fit(request, { signal, onProgress: ({ progress }) => bar.show(progress) }).finally(bar.clear);
}
