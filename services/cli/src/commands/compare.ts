// Says which model predicts best: of several formulas for a file, or of fits that a server has.
import type { Fit } from '@crosshatch/client';
import { FAMILIES } from '@crosshatch/sampler-core/families';
import { scoresTable } from '../tables.js';
import { printNotes, progressBar } from '../terminal.js';
import { checkFile, ignoredOptions, NOT_CONVERGED, type FitOptions } from './options.js';
import { fitFormula, uploadFile, withClient } from './session.js';

export type CompareOptions = FitOptions & { fits?: string[] };

/** "poisson: y ~ x" has a family of its own. */
function withOwnFamily(text: string, options: FitOptions): [formula: string, options: FitOptions] {
  const [, prefix, formula = ''] = /^\s*(\w+)\s*:(.*~.*)$/s.exec(text) ?? [];
  if (prefix === undefined) return [text, options];
  const family = FAMILIES.find(({ name }) => name === prefix)?.name;
  if (!family)
    throw new Error(`There is no family "${prefix}". The choices are ${FAMILIES.map(({ name }) => name).join(', ')}.`);
  return [formula, { ...options, family }];
}

export async function compareFits(
  path: string | undefined,
  formulas: string[],
  options: CompareOptions,
): Promise<void> {
  if (options.fits ? path !== undefined || options.url === undefined : formulas.length === 0)
    throw new Error('Give a file and its formulas, or else --url with --fits.');
  const models = formulas.map((formula) => withOwnFamily(formula, options));
  if (path === undefined) printNotes(ignoredOptions(options));
  else await checkFile(path);

  await withClient(options, async (client, signal) => {
    const fits: Fit[] = [];
    for (const id of options.fits ?? []) fits.push(await client.getFit(id, { signal }));
    const dataset = path === undefined ? '' : await uploadFile(client, path, options, signal);
    for (const [formula, own] of models) fits.push(await fitFormula(client, dataset, formula, own, signal));

    const bar = progressBar(process.stderr);
    const job = await client
      .crossValidate({ fits: fits.map(({ id }) => id) }, { signal, onProgress: ({ progress }) => bar.show(progress) })
      .finally(bar.clear);
    console.log(options.json ? JSON.stringify(job, null, 2) : scoresTable(job.result, fits));
    if (fits.some(({ result }) => !result?.converged)) process.exitCode = NOT_CONVERGED;
  });
}
