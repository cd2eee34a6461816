// Runs the benchmarks in turn, on an otherwise idle Linux machine. docs/performance.md holds their current figures.
// Usage: npm run bench -- [NAME...]
import { HARDWARE } from '../harness/report.js';
import { againstBrms } from './brms.js';
import { costOfChecks, falseAlarms, plantedMisfits } from './checks.js';
import { designsOnTwoThreads, onePairOnTwoThreads } from './cores.js';
import { adjustedMeans, leaveOneOut } from './dashboard.js';
import { clicksAndCounts, otherFamilies, starsAndSlopes } from './families.js';
import { againstCollapsed, againstPointEstimates, heldOutError } from './insteval.js';
import { latentFit, latentSweeps, realRatings } from './latent.js';
import { personalRankings } from './recommender.js';
import { queries, twoWorkers } from './serving.js';
import { clickLogs, hundredRows, mostLevels, mostRows, scaling } from './sizes.js';
import { everyStart } from './starts.js';
import { longQueue, singleObservations } from './storage.js';
import { againstBareGathers, againstPlainKernels } from './sweeps.js';
import { twoThreads } from './threads.js';

const BENCHMARKS = new Map<string, () => Promise<void> | void>([
  ['peers', againstPointEstimates],
  ['starts', everyStart],
  ['collapsed', againstCollapsed],
  ['kernels', againstPlainKernels],
  ['gathers', againstBareGathers],
  ['threads', twoThreads],
  ['cores', onePairOnTwoThreads],
  ['designs', designsOnTwoThreads],
  ['small', hundredRows],
  ['scaling', scaling],
  ['rows', mostRows],
  ['levels', mostLevels],
  ['workers', twoWorkers],
  ['queries', queries],
  ['observations', singleObservations],
  ['queue', longQueue],
  ['holdout', heldOutError],
  ['links', clicksAndCounts],
  ['slopes', starsAndSlopes],
  ['families', otherFamilies],
  ['clicks', clickLogs],
  ['means', adjustedMeans],
  ['loo', leaveOneOut],
  ['alarms', falseAlarms],
  ['misfits', plantedMisfits],
  ['checks', costOfChecks],
  ['latent', latentFit],
  ['latent-sweeps', latentSweeps],
  ['latent-rankings', personalRankings],
  ['ratings', realRatings],
  ['brms', againstBrms],
]);

// Compiling a Stan model for each case is slow, so brms runs only by name.
const names =
  process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()].filter((name) => name !== 'brms');
console.log(HARDWARE);
for (const name of names) {
  const run = BENCHMARKS.get(name);
  if (!run) throw new Error(`There is no benchmark "${name}". Choose among ${[...BENCHMARKS.keys()].join(', ')}.`);
  console.log(`\n${name}`);
  await run();
}
