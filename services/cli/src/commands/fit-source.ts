// The fit that a question is about: that of a file, which is fitted first, or one that a server has.
import type { Crosshatch, FitQueries } from '@crosshatch/client';
import { printNotes } from '../terminal.js';
import { checkFile, ignoredOptions, type FitOptions } from './options.js';
import { fitFormula, uploadFile } from './session.js';

export type SourceOptions = FitOptions & { fit?: string; model?: string };

type NamedFit = { fit: string } | { model: string };

/** Checks the arguments at once, and returns what finds the fit when there is a server. */
export async function fitSource(
  path: string | undefined,
  formula: string | undefined,
  options: SourceOptions,
): Promise<(client: Crosshatch, signal: AbortSignal) => Promise<NamedFit>> {
  const { fit, model, url } = options;
  const sources = [formula, fit, model].filter((source) => source !== undefined);
  if (sources.length !== 1 || (formula === undefined && (path !== undefined || url === undefined)))
    throw new Error('Give a file and a formula, or else --url with one of --fit and --model.');
  if (path === undefined) printNotes(ignoredOptions(options));
  else await checkFile(path);

  return async (client, signal) => {
    if (path === undefined || formula === undefined) return fit ? { fit } : { model: model ?? '' };
    const dataset = await uploadFile(client, path, options, signal);
    const { id, result } = await fitFormula(client, dataset, formula, options, signal);
    printNotes(result.warnings);
    return { fit: id };
  };
}

export function queriesOf(client: Crosshatch, named: NamedFit): FitQueries {
  return 'fit' in named ? client.useFit(named.fit) : client.useModel(named.model);
}
