// Prints a level's nearest neighbours.
import type { Input, SimilarityRequest } from '@crosshatch/contract';
import { neighboursTable } from '../tables.js';
import { fitSource, queriesOf, type SourceOptions } from './fit-source.js';
import { NOT_CONVERGED, pick } from './options.js';
import { withClient } from './session.js';

export type SimilarOptions = SourceOptions & Input<typeof SimilarityRequest>;

export async function printSimilar(
  path: string | undefined,
  formula: string | undefined,
  options: SimilarOptions,
): Promise<void> {
  const findFit = await fitSource(path, formula, options);
  await withClient(options, async (client, signal) => {
    const request = pick(options, 'factor', 'level', 'filter', 'limit');
    const answer = await queriesOf(client, await findFit(client, signal)).similar(request, { signal });
    console.log(options.json ? JSON.stringify(answer, null, 2) : neighboursTable(options.factor, answer));
    if (!answer.converged) process.exitCode = NOT_CONVERGED;
  });
}
