// Sampling on two threads beside one, and beside what the machine itself gives two separate fits.
import { readFileSync } from 'node:fs';
import type { Sampler } from '@crosshatch/contract';
import { significant } from '../harness/report.js';
import { deploy, type Deployment } from '../harness/service.js';
import { TWO_FACTORS } from '../harness/simulate.js';
import { MILLION, repeated, simulatedFile } from './measure.js';
import { median } from './statistics.js';

/** Resolves to the seconds of sampling. */
type Fitter = (targetEss: number) => Promise<number>;

async function fitterOn({ http }: Deployment, file: Buffer): Promise<Fitter> {
  const { id: dataset } = await http.upload(file);
  const sample = async (sampler: Sampler): Promise<number> =>
    (await http.fit({ dataset, model: TWO_FACTORS, sampler: { seed: 1, ...sampler } })).result.timing.samplingSeconds;
  return async (targetEss) => {
    // A service that has been idle gives up its memory and its compiled code. This puts all on the same footing.
    await sample({ warmup: 0, draws: 256 });
    return sample({ targetEss });
  };
}

async function compare(one: Fitter, another: Fitter, two: Fitter, targetEss: number, times: number): Promise<void> {
  // They take turns, so that a slow spell of the machine falls on all.
  const rounds = await repeated(times, async () => ({
    one: await one(targetEss),
    two: await two(targetEss),
    sideBySide: Math.max(...(await Promise.all([one(targetEss), another(targetEss)]))),
  }));
  const typical = (figure: (round: (typeof rounds)[number]) => number): string =>
    significant(median(rounds.map(figure)));
  console.log(
    `sampling 1M rows to ESS ${targetEss}: ${typical((round) => round.one)} s on one thread, ${typical((round) => round.two)} s on two, ` +
      `ratio ${typical((round) => round.one / round.two)}; two one-thread services side by side reach ${typical((round) => (2 * round.one) / round.sideBySide)}`,
  );
}

export async function twoThreads(): Promise<void> {
  const file = readFileSync(simulatedFile(MILLION));
  const services = await Promise.all(['1', '1', '2'].map((count) => deploy('embedded', { CROSSHATCH_THREADS: count })));
  const fitters = (await Promise.all(services.map((service) => fitterOn(service, file)))) as [Fitter, Fitter, Fitter];
  await compare(...fitters, 1000, 11);
  await compare(...fitters, 4000, 5);
  await Promise.all(services.map((service) => service.stop()));
}
