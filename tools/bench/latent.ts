// A latent term of rank 10: the time to a result, and the cost of a sweep. LATENT_ROWS sets the number of simulated
// ratings, a million by default. RATINGS_FILES lists files of real ones, separated by commas.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Evaluation } from '@crosshatch/contract';
import { tableFromColumns } from '@crosshatch/sampler-core';
import { buildModel } from '../../packages/sampler-core/dist/model/model.js';
import { seededRandom } from '../../packages/sampler-core/dist/random/seeded.js';
import { advance } from '../../packages/sampler-core/dist/run/advance.js';
import { planFit } from '../../packages/sampler-core/dist/run/plan.js';
import { resolveSettings } from '../../packages/sampler-core/dist/run/settings.js';
import { usageOf } from '../harness/processes.js';
import { significant } from '../harness/report.js';
import { deploy, withService } from '../harness/service.js';

const ROWS = Number(process.env.LATENT_ROWS ?? 1e6);
const MODEL = { formula: 'y ~ (1 | user) + (1 | item) + latent(user, item, rank = 10)' };
/** The term's standard deviation in each dimension, about as films have them. */
const SCALES = [0.24, 0.18, 0.14, 0.12, 0.1, 0.09, 0.08, 0.07, 0.06, 0.06];
const NOISE = 0.8;

type Ratings = Record<'user' | 'item' | 'y', number[]>;

/** Returns a function that draws more ratings from the same users and items, of which the low ones are the busiest. */
function ratingSource(users: number, items: number): (rows: number) => Ratings {
  const random = seededRandom(1);
  const [ofUsers = [], ofItems = []] = [users, items].map((length) =>
    Array.from({ length }, () => ({ intercept: 0.4 * random.normal(), vector: SCALES.map(() => random.normal()) })),
  );
  return (rows) => {
    const [user = [], item = []] = [users, items].map((count) =>
      Array.from({ length: rows }, () => Math.floor(count * random.uniform() ** 2)),
    );
    const y = user.map((level, row) => {
      const [first, second] = [ofUsers[level], ofItems[item[row] ?? 0]];
      const taste = SCALES.reduce(
        (total, scale, k) => total + scale * (first?.vector[k] ?? 0) * (second?.vector[k] ?? 0),
        0,
      );
      return Number(
        (3.5 + (first?.intercept ?? 0) + (second?.intercept ?? 0) + taste + NOISE * random.normal()).toFixed(2),
      );
    });
    return { user, item, y };
  };
}

function asCsv({ user, item, y }: Ratings): Blob {
  return new Blob(['user,item,y\n', y.map((value, row) => `${user[row]},${item[row]},${value}\n`).join('')]);
}

async function timeFit(name: string, train: Blob, test: Blob): Promise<void> {
  await withService(deploy('embedded'), async ({ http, processes }) => {
    const startedAt = performance.now();
    const { id, result } = await http.fit({ dataset: (await http.upload(train)).id, model: MODEL });
    const seconds = (performance.now() - startedAt) / 1000;
    const peak = Math.max(...processes.map((running) => usageOf(running).peakBytes));
    const { body } = await http.post<Evaluation>(`/v1/fits/${id}/evaluations`, {
      dataset: (await http.upload(test)).id,
    });
    console.log(
      `${name}: ${result.converged ? 'converged' : 'NOT CONVERGED'} in ${significant(seconds)} s and ${result.sampler.warmup} + ${result.sampler.draws} sweeps, ` +
        `peak ${significant(peak / 2 ** 20)} MiB, held-out RMSE ${body.rmse.toFixed(4)}, coverage ${body.coverage.toFixed(3)}`,
    );
  });
}

export function latentFit(): Promise<void> {
  // As many ratings to a user and to an item as MovieLens has at a million.
  const draw = ratingSource(Math.ceil(ROWS / 165), Math.ceil(ROWS / 270));
  return timeFit(`${significant(ROWS)} rows with noise ${NOISE}`, asCsv(draw(ROWS)), asCsv(draw(10_000)));
}

/** A file's lines start with a user, an item and a rating. Every tenth is held out. */
export async function realRatings(): Promise<void> {
  const files = process.env.RATINGS_FILES?.split(',') ?? [];
  if (!files.length) console.log('skipped: set RATINGS_FILES');
  for (const file of files) {
    const lines = readFileSync(file, 'utf8').trim().split(/\r?\n/);
    const rows = lines
      .map((line) => line.split(/::|[,\t]/).slice(0, 3))
      .filter(([, , y]) => Number.isFinite(Number(y)));
    const part = (isHeldOut: boolean): Blob =>
      new Blob(['user,item,y\n', rows.filter((_, row) => (row % 10 === 9) === isHeldOut).join('\n')]);
    await timeFit(basename(file), part(false), part(true));
  }
}

/** In milliseconds of processor time, for a pair of chains. */
function sweepCost(rows: number): number {
  const table = tableFromColumns(ratingSource(Math.ceil(rows / 165), Math.ceil(rows / 270))(rows));
  const plan = planFit(buildModel(table, MODEL), resolveSettings({ chains: 2, seed: 1 }));
  const sweeps = 30;
  advance(plan, { pair: 0, firstSweep: 0, sweeps, firstDraw: null });
  const before = process.cpuUsage();
  advance(plan, { pair: 0, firstSweep: sweeps, sweeps, firstDraw: null });
  return process.cpuUsage(before).user / 1000 / sweeps;
}

export function latentSweeps(): void {
  const [small, large] = [sweepCost(ROWS / 10), sweepCost(ROWS)];
  console.log(
    `a sweep of two chains: ${significant(small)} ms at ${significant(ROWS / 10)} rows, ${significant(large)} ms at ${significant(ROWS)}, ratio ${significant(large / small)}`,
  );
}
