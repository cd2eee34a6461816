// What the commands that fit share: a given server, or a private one that lasts as long as the command.
import { randomUUID } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import { Crosshatch, type Fit, type FitResult } from '@crosshatch/client';
import type { FileOptions } from '@crosshatch/contract';
import { printNotes, progressBar } from '../terminal.js';
import { fileOptionsOf, interruptibly, requestOf, type FitOptions } from './options.js';

/** By the prefix of their ids: what the jobs other than fits are called, and where they are. */
const JOBS: Record<string, [string, string]> = {
  cv: ['comparison', 'cross-validations'],
  batch: ['batch', 'batch-rankings'],
};

async function withPrivateService(work: (client: Crosshatch) => Promise<void>): Promise<void> {
  const [{ default: pino }, { withScratch }, { startService }, { readSettings }] = await Promise.all([
    import('pino'),
    import('@crosshatch/api/files'),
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
    const [name, path] = JOBS[jobId?.split('_')[0] ?? ''] ?? ['fit', 'fits'];
    const hint = jobId ? ` The ${name} goes on when it is back, at /v1/${path}/${jobId}.` : '';
    throw new Error(`No Crosshatch server answers at ${url}.${hint}`, { cause: error });
  }
}

export function withClient(
  { url, apiKey }: FitOptions,
  work: (client: Crosshatch, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  return interruptibly((signal) => {
    const run = (client: Crosshatch): Promise<void> => work(client, signal);
    return url === undefined ? withPrivateService(run) : withServer(url, apiKey, run);
  });
}

/** Returns the dataset's id. */
export async function uploadFile(
  client: Crosshatch,
  path: string,
  options: FileOptions,
  signal: AbortSignal,
): Promise<string> {
  const dataset = await client.upload(await openAsBlob(path), { ...fileOptionsOf(options), signal });
  printNotes(dataset.warnings);
  return dataset.id;
}

export function fitFormula(
  client: Crosshatch,
  dataset: string,
  formula: string,
  options: FitOptions,
  signal: AbortSignal,
): Promise<Fit & { result: FitResult }> {
  const bar = progressBar(process.stderr);
  const request = { dataset, ...requestOf(formula, options) };
  return client.fit(request, { signal, onProgress: ({ progress }) => bar.show(progress) }).finally(bar.clear);
}
