// InstEval beside lmer from each kind of start: a warm service, a new one, an idle one, and the command.
import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { significant } from '../harness/report.js';
import { COMMAND, deploy, withService } from '../harness/service.js';
import { repeated, timeFit, type Timed } from './measure.js';
import { FIVE_FACTORS, instEval, runPeer } from './peers.js';
import { median } from './statistics.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const UP_MILLISECONDS = 3000;
const IDLE_MILLISECONDS = 60_000;

function secondsOf({ seconds, fit }: Timed): number {
  if (!fit.result.converged) throw new Error('A fit did not converge.');
  return seconds;
}

function firstFit(path: string): Promise<number> {
  return withService(deploy('embedded'), async ({ http }) => {
    await Promise.all([http.get('/healthz'), sleep(UP_MILLISECONDS)]);
    return secondsOf(await timeFit(http, path, FIVE_FACTORS));
  });
}

/** Rejects unless it exits with 0, which says that the fit converged. */
async function timeNode(...args: string[]): Promise<number> {
  const startedAt = performance.now();
  await promisify(execFile)(process.execPath, args, { cwd: ROOT });
  return (performance.now() - startedAt) / 1000;
}

export async function everyStart(): Promise<void> {
  const path = await instEval();
  const command = (main: string): Promise<number[]> =>
    repeated(5, () => timeNode(main, 'fit', path, FIVE_FACTORS.formula));
  await timeNode('scripts/bundle.js');
  const [first, installed, checkout] = [
    await repeated(5, () => firstFit(path)),
    await command('dist/main.js'),
    await command(COMMAND),
  ];
  const { warm, idle, peer } = await withService(deploy('embedded'), async ({ http }) => {
    const fit = async (): Promise<number> => secondsOf(await timeFit(http, path, FIVE_FACTORS));
    await repeated(5, fit);
    // Warm fits come before and after each run of the peer, so that a slow spell of the machine falls on both.
    const warm = await repeated(11, fit);
    const peer = [await runPeer(['lmer', '1'], 1)];
    warm.push(...(await repeated(11, fit)));
    const minute = sleep(IDLE_MILLISECONDS);
    peer.push(await runPeer(['lmer', '2'], 2));
    await minute;
    const idle = [await fit()];
    warm.push(...(await repeated(11, fit)));
    return { warm, peer, idle };
  });

  console.log(`lmer: ${peer.map((seconds) => significant(seconds)).join(' and ')} s on 1 and 2 threads`);
  for (const [name, times] of [
    ['a warm service', warm],
    ['the first fit of a service that has been up for 3 s', first],
    ['after an idle minute', idle],
    ['the whole command, as installed', installed],
    ['the whole command, from a checkout', checkout],
  ] as const) {
    const [ours, all] = [median(times), times.map((seconds) => significant(seconds, 2)).join(' ')];
    console.log(`${name}: ${significant(ours)} s, ${significant(Math.min(...peer) / ours)} times faster (${all})`);
  }
}
