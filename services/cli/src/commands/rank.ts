// Runs a batch ranking. Its CSV alone goes to the standard output, so that it can be sent to a file.
import type { BatchRankingRequest, Input } from '@crosshatch/contract';
import { withVerdict } from '../tables.js';
import { harmless, progressBar } from '../terminal.js';
import { fitSource, type SourceOptions } from './fit-source.js';
import { checkFile, NOT_CONVERGED, pick } from './options.js';
import { uploadFile, withClient } from './session.js';

export type RankOptions = SourceOptions & Input<typeof BatchRankingRequest>;

export async function writeRankings(
  path: string | undefined,
  formula: string | undefined,
  options: RankOptions,
): Promise<void> {
  const { catalogue, json, url } = options;
  if (json && url === undefined)
    throw new Error('--json prints the job and not its rows, so it needs --url. Leave it out to get the CSV.');
  const findFit = await fitSource(path, formula, options);
  if (catalogue !== undefined) await checkFile(catalogue);

  await withClient(options, async (client, signal) => {
    const request = {
      ...pick(
        options,
        'for',
        'factor',
        'context',
        'filter',
        'exclude',
        'excludeSeen',
        'strategy',
        'interval',
        'limit',
        'seed',
      ),
      catalogue: catalogue && (await uploadFile(client, catalogue, {}, signal)),
      ...(await findFit(client, signal)),
    };
    const bar = progressBar(process.stderr);
    const job = await client
      .rankInBatch(request, { signal, onProgress: ({ progress }) => bar.show(progress) })
      .finally(bar.clear);
    const verdict = withVerdict(job.result, []);
    if (verdict) console.error(verdict);
    if (!job.result.converged) process.exitCode = NOT_CONVERGED;
    if (json) return console.log(JSON.stringify(job, null, 2));
    const items = await client.batchRankingItems(job.id, { signal });
    process.stdout.write(
      process.stdout.isTTY
        ? harmless((await items.text()).replaceAll('\r\n', '\n'))
        : new Uint8Array(await items.arrayBuffer()),
    );
  });
}
