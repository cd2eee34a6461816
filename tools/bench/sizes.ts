// From a hundred rows to tens of millions.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Fit, FitResult, Model, Page, Sampler } from '@crosshatch/contract';
import { dot, line } from '@observablehq/plot';
import { essPerDraw } from '../harness/efficiency.js';
import { WAIT, type Http } from '../harness/http.js';
import { writeFigure } from '../harness/plots.js';
import { usageOf } from '../harness/processes.js';
import { DURABLE } from '../harness/redis.js';
import { significant } from '../harness/report.js';
import { deploy, MODES, withService } from '../harness/service.js';
import { simulateColumns, TRUTH, TWO_FACTORS, type Simulation } from '../harness/simulate.js';
import { repeated, simulatedFile, timeFit } from './measure.js';
import { timePages } from './paging.js';
import { median, quantileOf } from './statistics.js';

const MODE = process.env.MODE === 'redis' ? 'redis' : 'embedded';

/** The verdict, and how far the estimates are from what was simulated. */
function recovery({ converged, parameters }: FitResult): string {
  const errors = parameters.flatMap(({ name, mean, sd }) =>
    name in TRUTH ? Math.abs(mean - TRUTH[name as keyof typeof TRUTH]) / sd : [],
  );
  return `${converged ? 'converged' : 'NOT CONVERGED'}, true values within ${Math.max(...errors).toFixed(1)} posterior sd`;
}

interface Watching {
  sampler?: Sampler;
  afterwards?: (http: Http, fit: string) => Promise<void>;
  /** A file of the simulation that exists already, and the command of another release. */
  path?: string;
  command?: string;
}

/** One fit on a new service, while a client polls it. On Redis the peaks are the API's, the worker's and Redis's. */
async function watchedFit(
  simulation: Omit<Simulation, 'seed'>,
  model: Model,
  { sampler, afterwards, path = simulatedFile(simulation), command }: Watching = {},
): Promise<{ rows: number; seconds: number; peakBytes: number }> {
  return withService(deploy(MODE, {}, DURABLE, command), async ({ http, processes, redis }) => {
    await http.fit({ data: simulateColumns({ rows: 5000, users: 200, items: 80, seed: 1 }), model: TWO_FACTORS });
    const [delays, fractions] = [[0], new Set<number>()];
    let isDone = false;
    const polling = (async () => {
      for (; !isDone; await sleep(100)) {
        const startedAt = performance.now();
        const [{ body }] = await Promise.all([http.get<Page<Fit>>('/v1/fits?limit=1'), http.get('/healthz')]);
        delays.push(performance.now() - startedAt);
        fractions.add(body.items[0]?.progress.fraction ?? 0);
      }
    })();
    const {
      seconds,
      fit: { id, result },
    } = await timeFit(http, path, model, sampler).finally(() => (isDone = true));
    await polling;
    const peaks = [...processes, ...(redis ? [redis] : [])].map((running) => usageOf(running).peakBytes);
    const { prepareSeconds, samplingSeconds, summarySeconds } = result.timing;
    console.log(
      `${significant(simulation.rows)} rows: ${significant(seconds)} s (prepare ${significant(prepareSeconds, 2)}, sampling ${significant(samplingSeconds)}, summary ${significant(summarySeconds, 2)}), ` +
        `peaks ${peaks.map((bytes) => significant(bytes / 2 ** 20)).join(' + ')} MiB, ${significant(essPerDraw(result), 2)} ESS per draw, ${recovery(result)}; ` +
        `polls p99 ${quantileOf(delays, 0.99).toFixed(0)} ms, slowest ${Math.max(...delays).toFixed(0)} ms, ${fractions.size} steps of progress; warnings: ${result.warnings.map(({ code }) => code).join() || 'none'}`,
    );
    await afterwards?.(http, id);
    return { rows: simulation.rows, seconds, peakBytes: peaks.reduce((total, bytes) => total + bytes) };
  });
}

export async function scaling(): Promise<void> {
  const points: { rows: number; seconds: number }[] = [];
  for (const rows of [1e5, 1e6, 1e7])
    points.push(await watchedFit({ rows, users: rows / 50, items: rows / 200 }, TWO_FACTORS));
  const linear = points.map(({ rows }) => ({ rows, seconds: ((points[0]?.seconds ?? NaN) * rows) / 1e5 }));
  writeFigure('scaling', 'Time against rows', {
    height: 300,
    marginBottom: 40,
    marginRight: 30,
    x: { type: 'log', label: 'rows' },
    y: { type: 'log', label: 'seconds from upload to result (dashed: in proportion to the rows)', grid: true },
    marks: [
      line(linear, { x: 'rows', y: 'seconds', stroke: '#999', strokeDasharray: '4' }),
      line(points, { x: 'rows', y: 'seconds' }),
      dot(points, { x: 'rows', y: 'seconds', fill: 'black' }),
    ],
  });
}

/** `BASELINE` names a built checkout of another release, which then fits the same file. */
export async function mostRows(): Promise<void> {
  const { BASELINE, ROWS = '32e6' } = process.env;
  const simulation = { rows: Number(ROWS), users: 200_000, items: 85_000 };
  const path = simulatedFile(simulation);
  const ours = await watchedFit(simulation, TWO_FACTORS, { path });
  if (BASELINE === undefined) return;
  const theirs = await watchedFit(simulation, TWO_FACTORS, {
    path,
    command: join(BASELINE, 'services/cli/dist/main.js'),
  });
  console.log(
    `over the baseline: time ${significant(ours.seconds / theirs.seconds, 2)}, memory ${significant(ours.peakBytes / theirs.peakBytes, 2)}`,
  );
}

export async function mostLevels(): Promise<void> {
  await watchedFit(
    { rows: 1e7, users: 1e6, items: 50_000, genres: 20 },
    { formula: `${TWO_FACTORS.formula} + (1 | genre)` },
    { afterwards: timePages },
  );
}

export async function clickLogs(): Promise<void> {
  for (const rows of [1e5, 1e6, 1e7]) {
    await watchedFit(
      { rows, users: rows / 20, items: rows / 200, clickRate: 0.01 },
      { ...TWO_FACTORS, family: 'bernoulli' },
      { sampler: { targetEss: 400 } },
    );
  }
}

export async function hundredRows(): Promise<void> {
  const request = { data: simulateColumns({ rows: 100, users: 15, items: 8, seed: 1 }), model: TWO_FACTORS };
  for (const mode of MODES) {
    const times = await withService(deploy(mode), ({ http }) =>
      repeated(61, async () => {
        const startedAt = performance.now();
        await http.post('/v1/fits', request, WAIT);
        return performance.now() - startedAt;
      }),
    );
    console.log(`${mode}: ${significant(median(times), 2)} ms from request to result`);
  }
}
