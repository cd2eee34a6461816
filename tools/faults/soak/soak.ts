// Uploads, fits, observations and scheduled refits, through random faults. The seed decides the faults, not their timing.
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '@crosshatch/sampler-core/simulate';
import { MODELS, openStorage } from '@crosshatch/storage';
import { eventually } from '../../harness/processes.js';
import type { Process } from '../../harness/service.js';
import { countWrongFits, type Finding } from '../load.js';
import { auditBlobs, auditRecords } from './audit.js';
import { describeRig } from './describe.js';
import { FAULTS, PATIENCE_SECONDS, startRig, type Rig } from './rig.js';
import { Traffic, type Ledger } from './traffic.js';

const EVERY_TWO_SECONDS = { cron: '*/2 * * * * *' };
const LONGEST_CALM_MILLISECONDS = 1500;

/** Without this, a process that is stuck would go unseen, since a later fault restarts it. */
async function untilReady({ processes }: Rig): Promise<void> {
  for (const { http } of processes.slice(0, 2)) {
    if (!(await eventually(PATIENCE_SECONDS, async () => (await http.get('/readyz')).status === 200)))
      throw new Error(
        `An API is not ready, though Redis has recovered: ${JSON.stringify((await http.get('/readyz')).body)}`,
      );
  }
}

/** Each kind comes once, in random order, before any comes again. */
async function injectFaults(rig: Rig, count: number, seed: number, tell: (line: string) => void): Promise<void> {
  const random = seededRandom(seed);
  const left: string[] = [];
  for (let round = 1; round <= count; round++) {
    if (left.length === 0) left.push(...Object.keys(FAULTS));
    const [kind = ''] = left.splice(Math.floor(random.uniform() * left.length), 1);
    await sleep(LONGEST_CALM_MILLISECONDS * random.uniform());
    tell(`fault ${round} of ${count}: ${kind}`);
    rig.calmSince = Infinity;
    await FAULTS[kind]?.(rig, random.uniform(), random.uniform());
    await rig.redis.untilSettled();
    rig.calmSince = performance.now();
    if (left.length === 0) await untilReady(rig);
  }
}

function unexpectedErrors({ everStarted }: Rig): string[] {
  const lines = everStarted.flatMap((running) => running.output().split('\n'));
  return lines.filter((line) => /^\{"level":[56]0/.test(line) && !line.includes('"message":"Redis: '));
}

async function audit(rig: Rig, ledger: Ledger): Promise<Finding> {
  const primary = await rig.redis.primary();
  const storage = await openStorage({ redisUrl: primary.url }, () => undefined);
  try {
    await eventually(300, async () => (await storage.jobs.countUnfinished()) === 0);
    const wrong = await countWrongFits((rig.processes[0] as Process).http, ledger.fits);
    let strays = ['the blobs could not be listed'];
    await eventually(60, async () => (strays = await auditBlobs(storage, primary)).length === 0);
    const faults = [
      ...(wrong ? [`${wrong} fits lack the numbers of their seed`] : []),
      ...(await auditRecords(storage, ledger)),
      ...strays,
      ...ledger.surprises,
      ...unexpectedErrors(rig),
      ...rig.processes.flatMap(({ child }) =>
        child.exitCode === null ? [] : `a process exited with ${child.exitCode}`,
      ),
    ];
    const { items: models } = await storage.records.page(MODELS, ledger.rows.size);
    const refits = models.reduce((total, { lastVersion }) => total + lastVersion - 1, 0);
    const rows = models.map(({ head }) => head.rows).join(' and ');
    const summary = `${ledger.datasets.size} datasets, ${ledger.fits.length} fits, ${refits} scheduled refits, models of ${rows} rows`;
    return { lost: faults.length + Number(refits === 0), detail: [summary, ...faults.slice(0, 20)].join('\n     ') };
  } finally {
    await storage.close();
  }
}

export async function soak(count: number, seed: number, tell: (line: string) => void): Promise<Finding> {
  const rig = await startRig();
  const done = new AbortController();
  try {
    const traffic = new Traffic(rig);
    const dataset = await traffic.uploadFirstRows();
    await traffic.defineModels(dataset, EVERY_TWO_SECONDS);
    await Promise.all([injectFaults(rig, count, seed, tell).then(() => done.abort()), traffic.run(done.signal)]);
    await traffic.defineModels(dataset, null);
    return await audit(rig, traffic.ledger);
  } catch (error) {
    tell(await describeRig(rig));
    throw error;
  } finally {
    done.abort();
    // Ends the clients that are still trying.
    rig.calmSince = -Infinity;
    await rig.stop();
  }
}
