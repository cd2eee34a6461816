// Fits a file, and prints the result.
import { summary } from '../terminal.js';
import { checkFile, fitFormula, NOT_CONVERGED, uploadFile, withClient, type FitOptions } from './session.js';

export async function fitFile(path: string, formula: string, options: FitOptions): Promise<void> {
  await checkFile(path);
  await withClient(options, async (client, signal) => {
    const fit = await fitFormula(client, await uploadFile(client, path, options, signal), formula, options, signal);
    console.log(options.json ? JSON.stringify(fit, null, 2) : summary(fit.result));
    if (!fit.result.converged) process.exitCode = NOT_CONVERGED;
  });
}
