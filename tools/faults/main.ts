// Injects faults into real processes under load, and counts what was lost. Linux only.
// Usage: npm run faults -- [--short] [WORDS OF A SCENARIO]
import { temporaryDirectory } from '../harness/processes.js';
import { startFromBundle } from '../harness/quick-start.js';
import { MODES } from '../harness/service.js';
import {
  canceledFromAnotherProcess,
  jobThatKillsItsWorker,
  killedAtRandom,
  killedBeforeEnqueueing,
} from './crashes.js';
import { killedWhileErasing } from './erasing.js';
import { memoryOverFits } from './leaks.js';
import type { Finding } from './load.js';
import { longFitKilled } from './long-fit.js';
import { diskIsFull, redisIsFull, redisRestarts, uploadBreaksOff } from './outages.js';
import { FAULTS } from './soak/rig.js';
import { soak } from './soak/soak.js';

type Scenario = [name: string, run: () => Promise<Finding>];

const isShort = process.argv.includes('--short');
const wanted = process.argv
  .slice(2)
  .filter((word) => word !== '--short')
  .join(' ');
const times = isShort ? 2 : 10;

const SHORT: Scenario[] = [
  ['sentinel: a soak with each kind of fault once', () => soak(Object.keys(FAULTS).length, 1, () => undefined)],
  ...MODES.flatMap((mode): Scenario[] => [
    [`${mode}: kill -9 at random moments`, () => killedAtRandom(mode, 'SIGKILL', times)],
    [`${mode}: kill -9 between storing and enqueueing`, () => killedBeforeEnqueueing(mode)],
    [`${mode}: an upload breaks off`, () => uploadBreaksOff(mode)],
  ]),
  ['redis: Redis is killed and restarts', () => redisRestarts(times / 2)],
  ['redis: Redis is full', redisIsFull],
  ['embedded: the disk is full', diskIsFull],
  ['embedded: a job kills its worker', () => jobThatKillsItsWorker('embedded')],
];

const LONG: Scenario[] = [
  ...MODES.flatMap((mode): Scenario[] => [
    [`${mode}: SIGTERM at random moments`, () => killedAtRandom(mode, 'SIGTERM', times)],
    [`${mode}: a long fit is killed`, () => longFitKilled(mode)],
    [`${mode}: memory over 2,000 fits`, () => memoryOverFits(mode, 2000)],
  ]),
  ['redis: a job kills its worker', () => jobThatKillsItsWorker('redis')],
  ['redis: cancel from another API process', canceledFromAnotherProcess],
  ['embedded: kill -9 while erasing', () => killedWhileErasing(times)],
];

const scenarios = [...SHORT, ...(isShort ? [] : LONG)].filter(([name]) => name.includes(wanted));
const total = scenarios.length;
let failures = 0;
async function runScenarios(): Promise<void> {
  for (let next; (next = scenarios.shift());) {
    const [name, run] = next;
    const { lost, detail } = await run().catch((error: Error) => ({ lost: 1, detail: error.message }));
    failures += Number(lost > 0);
    console.log(`${lost ? 'FAIL' : 'ok  '} ${name.padEnd(50)} lost ${lost}: ${detail}`);
  }
}
if (isShort) await startFromBundle(temporaryDirectory());
// The short scenarios mostly wait and measure no CPU, so two run at a time.
await Promise.all(Array.from({ length: isShort ? 2 : 1 }, runScenarios));
console.log(`${total - failures} passed, ${failures} failed`);
process.exit(Number(failures > 0 || total === 0));
