// What the commands that fit make of their arguments, with a server or without.
import { stat } from 'node:fs/promises';
import type { FileOptions, Model, Sampler } from '@crosshatch/contract';

export type FitOptions = Model &
  Sampler &
  FileOptions & {
    json?: boolean;
    url?: string;
    apiKey?: string;
    prior?: Record<string, string>;
    baseline?: Record<string, string>;
  };

const FILE_OPTIONS = ['encoding', 'delimiter', 'columns', 'decimal', 'sheet', 'table', 'skip', 'missing'] as const;
const MODEL_OPTIONS = ['family', 'link', 'weights', 'trials', 'frequencies', 'success'] as const;
const SAMPLER_OPTIONS = ['algorithm', 'chains', 'warmup', 'draws', 'targetEss', 'maxSeconds'] as const;

export const NOT_CONVERGED = 3;
const INTERRUPTED = 130;

export function pick<Options, Name extends keyof Options>(options: Options, ...names: Name[]): Pick<Options, Name> {
  return Object.fromEntries(names.map((name) => [name, options[name]])) as Pick<Options, Name>;
}

/** After Ctrl-C, whatever `work` throws is left unsaid. */
export async function interruptibly(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  try {
    await work(interruption.signal);
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
    process.exitCode = INTERRUPTED;
  }
}

/** Returns its size in bytes. */
export async function checkFile(path: string): Promise<number> {
  const found = await stat(path).catch(() => null);
  if (!found?.isFile()) throw new Error(`There is no file ${path}.`);
  return found.size;
}

export function fileOptionsOf(options: FileOptions): FileOptions {
  return pick(options, ...FILE_OPTIONS);
}

/** For a question about a fit that exists already. A ranking uses the seed too, so that is not named. */
export function ignoredOptions(options: FitOptions): { message: string }[] {
  const names = [...MODEL_OPTIONS, 'categories', 'baseline', 'prior', ...SAMPLER_OPTIONS, ...FILE_OPTIONS] as const;
  return names
    .filter((name) => options[name] !== undefined)
    .map((name) => {
      const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      const advice = name === 'weights' ? ' To weight the rows of a mean, use --over-weights.' : '';
      return { message: `--${flag} was ignored, since it applies only to a file that is fitted.${advice}` };
    });
}

export function requestOf(formula: string, options: FitOptions): { model: Model; sampler: Sampler } {
  const { categories, prior: priors, baseline: baselines } = options;
  const ordered = categories?.every((category) => category !== '' && Number.isFinite(Number(category)))
    ? categories.map(Number)
    : categories;
  const model = {
    formula,
    ...pick(options, ...MODEL_OPTIONS),
    categories: ordered,
    baselines,
    priors,
  };
  return { model, sampler: pick(options, 'seed', ...SAMPLER_OPTIONS) };
}
