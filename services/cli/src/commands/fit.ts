// Fits a file, and prints the result.
import type { Fit, FitResult } from '@crosshatch/contract';
import { checkFile, interruptibly, NOT_CONVERGED, type FitOptions } from './options.js';

/** A larger file gains more from a service's reading in pieces than it loses by its start. */
const MAX_ALONE_BYTES = 2 ** 24;

export async function fitFile(path: string, formula: string, options: FitOptions): Promise<void> {
  async function print(fit: Fit & { result: FitResult }): Promise<void> {
    const { summary } = await import('../terminal.js');
    console.log(options.json ? JSON.stringify(fit, null, 2) : summary(fit.result));
    if (!fit.result.converged) process.exitCode = NOT_CONVERGED;
  }

  if ((await checkFile(path)) <= MAX_ALONE_BYTES && options.url === undefined) {
    const { fitAlone } = await import('./fit-alone.js');
    return interruptibly(async (signal) => print(await fitAlone({ path, formula, options, signal })));
  }
  const { fitFormula, uploadFile, withClient } = await import('./session.js');
  await withClient(options, async (client, signal) =>
    print(await fitFormula(client, await uploadFile(client, path, options, signal), formula, options, signal)),
  );
}
