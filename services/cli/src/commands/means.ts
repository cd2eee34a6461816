// Prints adjusted means and their contrasts: of a file, which it fits first, or of a fit that a server has.
import type { Crosshatch, FitQueries } from '@crosshatch/client';
import type { MeansRequest } from '@crosshatch/contract';
import { meansTable } from '../tables.js';
import { printNotes } from '../terminal.js';
import { checkFile, NOT_CONVERGED, pick, type FitOptions } from './options.js';
import { fitFormula, uploadFile, withClient } from './session.js';

export type MeansOptions = FitOptions &
  Partial<Omit<MeansRequest, 'weights' | 'groups'>> & {
    fit?: string;
    model?: string;
    overWeights?: string;
    groups?: string;
  };

export async function printMeans(
  path: string | undefined,
  formula: string | undefined,
  options: MeansOptions,
): Promise<void> {
  const { fit, model, over, url } = options;
  const sources = [formula, fit, model].filter((source) => source !== undefined);
  if (sources.length !== 1 || (formula === undefined && (path !== undefined || url === undefined)))
    throw new Error('Give a file and a formula, or else --url with one of --fit and --model.');
  for (const file of [path, over]) if (file !== undefined) await checkFile(file);

  async function open(client: Crosshatch, signal: AbortSignal): Promise<FitQueries> {
    if (path === undefined || formula === undefined) return fit ? client.useFit(fit) : client.useModel(model ?? '');
    const { id, result } = await fitFormula(
      client,
      await uploadFile(client, path, options, signal),
      formula,
      options,
      signal,
    );
    printNotes(result.warnings);
    return client.useFit(id);
  }

  await withClient(options, async (client, signal) => {
    const request = {
      ...pick(options, 'set', 'by', 'scale', 'perTrial', 'contrast', 'contrastWithinGroups', 'interval'),
      over: over && (await uploadFile(client, over, {}, signal)),
      weights: options.overWeights,
      groups: options.groups?.split(',').filter(Boolean),
    };
    const answer = await (await open(client, signal)).means(request, { signal });
    console.log(options.json ? JSON.stringify(answer, null, 2) : meansTable(answer));
    if (!answer.converged) process.exitCode = NOT_CONVERGED;
  });
}
