// One pair of chains from upload to result, on one thread and on two, beside what the machine gives two separate fits.
import { execFileSync } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';
import type { FitResult, Model, Sampler } from '@crosshatch/contract';
import { significant } from '../harness/report.js';
import { deploy, withService } from '../harness/service.js';
import { simulateColumns, TWO_FACTORS, type Simulation } from '../harness/simulate.js';
import { repeated, simulatedFile, timeFit, type Timed } from './measure.js';
import { median } from './statistics.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const CASES: { name: string; data: Omit<Simulation, 'seed'>; model: Model; sampler?: Sampler }[] = [
  { name: 'gaussian', data: { rows: 4e6, users: 80_000, items: 20_000 }, model: TWO_FACTORS },
  {
    name: 'clicks',
    data: { rows: 1e6, users: 50_000, items: 5000, clickRate: 0.01 },
    model: { ...TWO_FACTORS, family: 'bernoulli' },
    sampler: { targetEss: 400 },
  },
];

const DESIGNED = { rows: 8e6, users: 160_000, items: 40_000, genres: 20 };
const DESIGNS: { clickRate?: number; model: Model }[] = [
  { model: TWO_FACTORS },
  { model: { formula: 'y ~ genre + (genre | user) + (1 | item)' } },
  { model: { formula: `${TWO_FACTORS.formula} + latent(user, item, rank = 10)` } },
  { clickRate: 0.05, model: { formula: `${TWO_FACTORS.formula} + genre`, family: 'bernoulli' } },
];

const PHASES: Record<string, (timed: Timed) => number> = {
  'upload and check': ({ seconds, fit }) => {
    const { prepareSeconds, samplingSeconds, summarySeconds } = fit.result.timing;
    return seconds - prepareSeconds - samplingSeconds - summarySeconds;
  },
  design: ({ fit }) => fit.result.timing.prepareSeconds,
  sampling: ({ fit }) => fit.result.timing.samplingSeconds,
  summary: ({ fit }) => fit.result.timing.summarySeconds,
  'in all': ({ seconds }) => seconds,
};

/** All but what depends on the clock. */
function numbersOf(result: FitResult): unknown {
  return JSON.parse(
    JSON.stringify(result, (key, value: unknown) => (key === 'timing' || key === 'essPerSecond' ? null : value)),
  );
}

/** With `isPinned` the service has a single core. Otherwise its compiler, its store and its event loop may use another. */
function fitOn(threads: number, path: string, model: Model, sampler: Sampler, isPinned = false): Promise<Timed> {
  return withService(deploy('embedded', { CROSSHATCH_THREADS: String(threads) }), async ({ http, processes }) => {
    if (isPinned) execFileSync('taskset', ['--all-tasks', '--pid', '--cpu-list', '0', String(processes[0]?.child.pid)]);
    await http.fit({ data: simulateColumns({ rows: 5000, users: 200, items: 80, seed: 1 }), model: TWO_FACTORS });
    return timeFit(http, path, model, sampler);
  });
}

export async function onePairOnTwoThreads(): Promise<void> {
  for (const { name, data, model, sampler } of CASES) {
    if (!(process.env.ONLY ?? name).split(',').includes(name)) continue;
    const [path, settings] = [simulatedFile(data), { ...sampler, chains: 2, seed: 1 }];
    // They take turns, so that a slow spell of the machine falls on both.
    const rounds = await repeated(ROUNDS, async () => ({
      one: await fitOn(1, path, model, settings),
      two: await fitOn(2, path, model, settings),
      oneCore: await fitOn(1, path, model, settings, true),
      sideBySide: await Promise.all([1, 1].map((threads) => fitOn(threads, path, model, settings))),
    }));
    const results = rounds.flatMap(({ one, two }) => [one.fit.result, two.fit.result]);
    const [expected, ...others] = results.map(numbersOf);
    if (!others.every((numbers) => isDeepStrictEqual(numbers, expected)))
      throw new Error(`The numbers of ${name} depend on the threads.`);
    console.log(`${name}, ${significant(data.rows)} rows: identical numbers, converged: ${results[0]?.converged}`);
    for (const [phase, secondsOf] of Object.entries(PHASES)) {
      const one = median(rounds.map((round) => secondsOf(round.one)));
      const two = median(rounds.map((round) => secondsOf(round.two)));
      // By Amdahl's law, two / one = serial + (1 − serial) / 2.
      console.log(
        `  ${phase}: ${significant(one)} s on one thread, ${significant(two)} s on two, ratio ${significant(one / two)}, serial share ${((2 * two) / one - 1).toFixed(2)}`,
      );
    }
    const [oneCore = NaN, twoCores = NaN] = (['oneCore', 'two'] as const).map((run) =>
      median(rounds.map((round) => round[run].seconds)),
    );
    console.log(`  one thread held to one core: ${significant(oneCore)} s, ratio ${significant(oneCore / twoCores)}`);
    const alone = median(rounds.map(({ one }) => one.seconds));
    const together = median(rounds.flatMap(({ sideBySide }) => sideBySide.map(({ seconds }) => seconds)));
    console.log(`  two one-thread services side by side reach ${significant((2 * alone) / together)}`);
  }
}

/** The design alone, for each engine and for a latent term. The chains take only a token step. */
export async function designsOnTwoThreads(): Promise<void> {
  const sampler = { chains: 2, seed: 1, warmup: 0, draws: 1 };
  for (const { clickRate, model } of DESIGNS) {
    const path = simulatedFile({ ...DESIGNED, clickRate });
    const secondsOn = async (threads: number): Promise<number> =>
      (await fitOn(threads, path, model, sampler)).fit.result.timing.prepareSeconds;
    const rounds = await repeated(Math.min(ROUNDS, 3), async () => [await secondsOn(1), await secondsOn(2)]);
    const [one = NaN, two = NaN] = [0, 1].map((run) => median(rounds.map((round) => round[run] ?? NaN)));
    console.log(
      `${model.formula}, ${model.family ?? 'gaussian'}: ${significant(one)} s on one thread, ${significant(two)} s on two, ratio ${significant(one / two)}`,
    );
  }
}
