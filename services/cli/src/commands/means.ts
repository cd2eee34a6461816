// Prints adjusted means and their contrasts: of a file, which it fits first, or of a fit that a server has.
import type { MeansRequest } from '@crosshatch/contract';
import { meansTable } from '../tables.js';
import { fitSource, queriesOf, type SourceOptions } from './fit-source.js';
import { checkFile, NOT_CONVERGED, pick } from './options.js';
import { uploadFile, withClient } from './session.js';

export type MeansOptions = SourceOptions &
  Partial<Omit<MeansRequest, 'weights' | 'groups'>> & {
    overWeights?: string;
    groups?: string;
  };

export async function printMeans(
  path: string | undefined,
  formula: string | undefined,
  options: MeansOptions,
): Promise<void> {
  const { over } = options;
  const findFit = await fitSource(path, formula, options);
  if (over !== undefined) await checkFile(over);

  await withClient(options, async (client, signal) => {
    const request = {
      ...pick(options, 'set', 'by', 'scale', 'perTrial', 'contrast', 'contrastWithinGroups', 'interval'),
      over: over && (await uploadFile(client, over, {}, signal)),
      weights: options.overWeights,
      groups: options.groups?.split(',').filter(Boolean),
    };
    const answer = await queriesOf(client, await findFit(client, signal)).means(request, { signal });
    console.log(options.json ? JSON.stringify(answer, null, 2) : meansTable(answer));
    if (!answer.converged) process.exitCode = NOT_CONVERGED;
  });
}
