// What a dashboard asks of large fits: adjusted means, and leave-one-out scores.
import { readFileSync, writeFileSync } from 'node:fs';
import type { CrossValidation, Means, Model } from '@crosshatch/contract';
import { seededRandom } from '@crosshatch/sampler-core/simulate';
import { WAIT, type Http } from '../harness/http.js';
import { usageOf } from '../harness/processes.js';
import { significant } from '../harness/report.js';
import { deploy, withService } from '../harness/service.js';
import { TWO_FACTORS } from '../harness/simulate.js';
import { MILLION, repeated, simulatedFile, timeFit } from './measure.js';
import { FIVE_FACTORS, instEval } from './peers.js';
import { median } from './statistics.js';

const QUESTIONS = {
  'three arms and their contrasts': { set: { arm: [] }, contrast: 'pairwise' },
  'a curve of 21 points': { set: { x: [] } },
};

async function timed<Result>(work: () => Promise<Result>): Promise<[seconds: number, result: Result]> {
  const startedAt = performance.now();
  const result = await work();
  return [(performance.now() - startedAt) / 1000, result];
}

/** A million rows, with a labelled and a numeric covariate that have no effect. */
function fileWithCovariates(clickRate?: number): string {
  const path = simulatedFile({ ...MILLION, clickRate });
  const random = seededRandom(2);
  const cells = (line: number): string =>
    line ? `${'abc'[Math.floor(3 * random.uniform())]},${random.normal().toFixed(3)}` : 'arm,x';
  const lines = readFileSync(path, 'utf8').trimEnd().split('\n');
  writeFileSync(path, lines.map((text, line) => `${text},${cells(line)}\n`).join(''));
  return path;
}

export async function adjustedMeans(): Promise<void> {
  for (const [family, clickRate] of [['gaussian'], ['bernoulli', 0.05]] as const) {
    const model: Model = { formula: 'y ~ arm + x + (1 | user) + (1 | item)', family };
    await withService(deploy('embedded'), async ({ http }) => {
      const { fit } = await timeFit(http, fileWithCovariates(clickRate), model, { seed: 1, draws: 250 });
      for (const [name, question] of Object.entries(QUESTIONS)) {
        const [first = NaN, ...later] = await repeated(4, async () => {
          const [seconds, { status, body }] = await timed(() => http.post<Means>(`/v1/fits/${fit.id}/means`, question));
          if (status !== 200 || body.warnings.some(({ code }) => code === 'approximate'))
            throw new Error(JSON.stringify(body));
          return seconds;
        });
        console.log(`${family}, ${name}: at first ${significant(first, 2)} s, then ${significant(median(later), 2)} s`);
      }
    });
  }
}

async function crossValidate(http: Http, fit: string): Promise<[seconds: number, unreliableRows: number]> {
  const [seconds, { body }] = await timed(() =>
    http.post<CrossValidation>('/v1/cross-validations', { fits: [fit] }, WAIT),
  );
  if (!body.result?.fits[0]) throw new Error(`The cross-validation did not succeed: ${JSON.stringify(body)}`);
  return [seconds, body.result.fits[0].unreliableRows];
}

export async function leaveOneOut(): Promise<void> {
  const path = await instEval();
  const runs = await withService(deploy('embedded'), ({ http }) =>
    repeated(7, async () => {
      const { seconds, fit } = await timeFit(http, path, FIVE_FACTORS);
      return [seconds, ...(await crossValidate(http, fit.id))];
    }),
  );
  const [fitting = NaN, scoring = NaN, unreliable] = [0, 1, 2].map((index) =>
    median(runs.map((run) => run[index] ?? NaN)),
  );
  console.log(
    `InstEval: the fit ${significant(fitting, 2)} s, its cross-validation ${significant(scoring, 2)} s, ratio ${significant(scoring / fitting, 2)}; ${unreliable} unreliable rows`,
  );

  // The levels, and so the draws that a fit keeps, are the same at each size.
  for (const rows of [100_000, 1_000_000]) {
    await withService(deploy('embedded'), async (service) => {
      const file = simulatedFile({ rows, users: 2000, items: 500 });
      const { fit } = await timeFit(service.http, file, TWO_FACTORS);
      await service.restart(0, 'SIGTERM');
      const [seconds] = await crossValidate(service.http, fit.id);
      const peak = Math.max(...service.processes.map((running) => usageOf(running).peakBytes)) / 2 ** 20;
      console.log(
        `${significant(rows)} rows: ${significant(seconds, 2)} s, in a process that peaks at ${significant(peak)} MiB`,
      );
    });
  }
}
