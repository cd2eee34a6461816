// The reference cases beside brms.
import type { Model } from '@crosshatch/contract';
import { essPerSecond } from '../harness/efficiency.js';
import { significant } from '../harness/report.js';
import { deploy, withService } from '../harness/service.js';
import { readCases } from '../reference/cases.js';
import { repeated, timeFit } from './measure.js';
import { runPeer } from './peers.js';
import { median } from './statistics.js';

/** The same model in brms's words. Weights with a known sigma are its known standard errors. */
function brmsArguments({ formula = '', family = 'gaussian', trials, weights, priors = {} }: Model): string[] {
  const addition = trials ? ` | trials(${trials}) ~` : weights ? ` | se(1 / sqrt(${weights})) ~` : ' ~';
  const proper = Object.entries(priors).filter(([, prior]) => prior !== 'flat' && !prior.startsWith('constant'));
  return [
    formula.replace(' ~', addition),
    `${family}()`,
    `c(${proper.map(([name, prior]) => `set_prior("${prior}", class = "${name}")`).join(', ')})`,
  ];
}

export async function againstBrms(): Promise<void> {
  const { REFERENCE_DIR, CASES } = process.env;
  if (!REFERENCE_DIR)
    throw new Error('Set REFERENCE_DIR to the folder of reference cases, and CASES to choose among them.');
  for (const { name, csvPath, model } of readCases(REFERENCE_DIR).filter(
    (reference) => reference.name !== 'insteval' && (CASES?.split(',').includes(reference.name) ?? true),
  )) {
    const runs = await withService(deploy('embedded'), ({ http }) => repeated(5, () => timeFit(http, csvPath, model)));
    const [ours, theirs] = [
      median(runs.map(({ fit }) => essPerSecond(fit.result))),
      await runPeer(['brms', csvPath, ...brmsArguments(model)]),
    ];
    console.log(
      `${name}: worst ESS per second ${significant(ours)}, brms ${significant(theirs)}, ratio ${significant(ours / theirs)}`,
    );
  }
}
