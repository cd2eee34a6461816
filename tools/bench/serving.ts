// Queries to one API process, and jobs spread over workers.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Fit } from '@crosshatch/contract';
import { temporaryDirectory } from '../harness/processes.js';
import { significant } from '../harness/report.js';
import { deploy, startProcess, withService } from '../harness/service.js';
import { simulateColumns, TWO_FACTORS } from '../harness/simulate.js';
import { MILLION, repeated, simulatedFile, timeFit } from './measure.js';
import { median } from './statistics.js';

const ENDLESS = { warmup: 2_000_000 };

/** Three seconds of load from wrk. `body` is a Lua format with one number, which runs over the users. */
async function load(url: string, body?: string): Promise<{ rate: number; p99: number }> {
  const script = join(temporaryDirectory(), 'load.lua');
  const request = body
    ? `n = 0\nrequest = function() n = n + 7919; return wrk.format("POST", nil, {["Content-Type"] = "application/json"}, string.format('${body}', n % 80000)) end`
    : '';
  writeFileSync(
    script,
    `${request}\ndone = function(s, latency) print(s.requests / s.duration * 1e6, latency:percentile(99) / 1000, s.errors.status) end`,
  );
  const { stdout } = await promisify(execFile)('wrk', ['-t1', '-c8', '-d3s', '-s', script, url]);
  const [rate = NaN, p99 = NaN, failures] = stdout.trim().split('\n').at(-1)?.split('\t').map(Number) ?? [];
  if (failures) throw new Error(`${failures} requests to ${url} failed`);
  return { rate, p99 };
}

export async function queries(): Promise<void> {
  const path = simulatedFile({ rows: 1e6, users: 80_000, items: 20_000 });
  await withService(deploy('embedded'), async ({ http }) => {
    const { fit } = await timeFit(http, path, TWO_FACTORS);
    const predict = (): ReturnType<typeof load> =>
      load(`${http.url}/v1/fits/${fit.id}/predictions`, '{"rows":[{"user":%d,"item":17}]}');
    const rank = (): ReturnType<typeof load> =>
      load(`${http.url}/v1/fits/${fit.id}/rankings`, '{"factor":"item","context":{"user":%d}}');
    await predict();
    const rounds = await repeated(3, async () => [await load(`${http.url}/healthz`), await predict(), await rank()]);
    const [health = NaN, predictions = NaN, rankings = NaN] = [0, 1, 2].map((index) =>
      median(rounds.map((round) => round[index]?.rate ?? NaN)),
    );
    console.log(
      `requests a second: /healthz ${significant(health)}, one row ${significant(predictions)} (${significant(predictions / health, 2)} of it), top 10 of 20,000 ${significant(rankings)} (${significant(predictions / rankings, 2)} one-row requests)`,
    );
    await http.post('/v1/fits', { dataset: fit.dataset, model: TWO_FACTORS, sampler: ENDLESS }, { prefer: 'wait=2' });
    console.log(`p99 of one row while a fit runs: ${significant((await predict()).p99, 2)} ms`);
  });
}

export async function twoWorkers(): Promise<void> {
  const settings = { CROSSHATCH_THREADS: '1', CROSSHATCH_LOG_LEVEL: 'info' };
  await withService(deploy('redis', settings), async ({ http, processes, environment }) => {
    processes.push(await startProcess('worker', environment));
    const small = { data: simulateColumns({ rows: 2000, users: 100, items: 50, seed: 1 }), model: TWO_FACTORS };
    await Promise.all(Array.from({ length: 40 }, () => http.fit(small)));
    console.log(
      `40 fits went to the two workers as ${processes
        .slice(1)
        .map((worker) => worker.output().match(/job succeeded/g)?.length ?? 0)
        .join(' and ')}`,
    );

    const { fit } = await timeFit(http, simulatedFile(MILLION), TWO_FACTORS, {
      draws: 10,
    });
    const huge = await repeated(6, () =>
      http.post<Fit>('/v1/fits', { dataset: fit.dataset, model: TWO_FACTORS, sampler: ENDLESS }),
    );
    const startedAt = performance.now();
    await http.fit(small);
    const seconds = (performance.now() - startedAt) / 1000;
    const statuses = await Promise.all(
      huge.map(async ({ body }) => (await http.get<Fit>(`/v1/fits/${body.id}`)).body.status),
    );
    console.log(`a small fit took ${significant(seconds, 2)} s behind huge ones that were ${statuses.join(', ')}`);
  });
}
