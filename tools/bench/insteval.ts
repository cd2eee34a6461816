// InstEval beside lme4, glmmTMB and our own collapsed sampler.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Evaluation } from '@crosshatch/contract';
import { seededRandom } from '@crosshatch/sampler-core/simulate';
import { essPerSecond } from '../harness/efficiency.js';
import { temporaryDirectory } from '../harness/processes.js';
import { significant } from '../harness/report.js';
import { deploy, withService } from '../harness/service.js';
import { repeated, timeFit } from './measure.js';
import { FIVE_FACTORS, instEval, runPeer } from './peers.js';
import { median } from './statistics.js';

const THREADS = [1, 2];

export async function againstPointEstimates(): Promise<void> {
  const path = await instEval();
  const runs = await withService(deploy('embedded'), ({ http }) =>
    repeated(11, () => timeFit(http, path, FIVE_FACTORS)),
  );
  const ours = median(runs.map(({ seconds }) => seconds));
  const phases = (['prepareSeconds', 'samplingSeconds', 'summarySeconds'] as const).map(
    (phase) => `${phase} ${significant(median(runs.map(({ fit }) => fit.result.timing[phase])), 2)}`,
  );
  console.log(
    `ours ${significant(ours)} s (${phases.join(', ')}); the first fit of the process ${significant(runs[0]?.seconds ?? NaN)} s; all converged: ${runs.every(({ fit }) => fit.result.converged)}`,
  );
  for (const peer of ['lmer', 'glmmTMB']) {
    const times = [];
    for (const threads of THREADS) times.push(await runPeer([peer, String(threads)], peer === 'lmer' ? threads : 1));
    console.log(
      `${peer} ${times.map((time) => significant(time)).join(' and ')} s on 1 and 2 threads: we are ${significant(Math.min(...times) / ours)} times faster`,
    );
  }
}

export async function againstCollapsed(): Promise<void> {
  const path = await instEval();
  const [auto = NaN, collapsed = NaN] = await withService(deploy('embedded'), async ({ http }) => {
    const rates = [];
    for (const algorithm of ['auto', 'collapsed'] as const) {
      const runs = await repeated(algorithm === 'auto' ? 7 : 3, () => timeFit(http, path, FIVE_FACTORS, { algorithm }));
      rates.push(median(runs.map(({ fit }) => essPerSecond(fit.result))));
    }
    return rates;
  });
  console.log(
    `worst ESS per second: auto ${significant(auto)}, collapsed ${significant(collapsed)}, ratio ${significant(auto / collapsed)}`,
  );
}

export async function heldOutError(): Promise<void> {
  const [header, ...lines] = readFileSync(await instEval(), 'utf8')
    .trimEnd()
    .split('\n');
  const random = seededRandom(1);
  const isHeldOut = lines.map(() => random.uniform() < 0.1);
  const [training = '', testing = ''] = [false, true].map((wanted) => {
    const path = join(temporaryDirectory(), 'part.csv');
    writeFileSync(path, `${[header, ...lines.filter((_, row) => isHeldOut[row] === wanted)].join('\n')}\n`);
    return path;
  });
  const { rmse, coverage } = await withService(deploy('embedded'), async ({ http }) => {
    const { fit } = await timeFit(http, training, FIVE_FACTORS);
    return (
      await http.post<Evaluation>(`/v1/fits/${fit.id}/evaluations`, {
        dataset: (await http.upload(readFileSync(testing))).id,
      })
    ).body;
  });
  const theirs = await runPeer(['holdout', training, testing], 2);
  console.log(
    `RMSE ${rmse.toFixed(5)}, lme4 ${theirs.toFixed(5)}, difference ${(100 * (rmse / theirs - 1)).toFixed(3)}%; coverage ${coverage.toFixed(3)}`,
  );
}
