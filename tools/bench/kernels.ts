// The cost of a sweep on the SIMD kernels and on the plain ones, and the effective draws that it buys.
// Usage: npm run bench:kernels -- FILE FORMULA
import { fit } from '@crosshatch/sampler-core';
import { advance, buildModel, planFit, plainKernels, resolveSettings } from '@crosshatch/sampler-core/internal';
import { loadTable } from '../harness/load-table.js';
import { median } from './statistics.js';

const ROUNDS = 9;
const SWEEPS = 200;

const [path, formula] = process.argv.slice(2);
if (!path || !formula) throw new Error('Usage: npm run bench:kernels -- FILE FORMULA');
const table = await loadTable(path);
const model = { formula, priors: { sd: 'flat', sigma: 'flat' } };
const plan = planFit(buildModel(table, model), resolveSettings({ chains: 2, seed: 1 }));

let firstSweep = 0;
function microsecondsPerChain(kernels?: typeof plainKernels): number {
  const startedAt = performance.now();
  advance(plan, { pair: 0, firstSweep, sweeps: SWEEPS, firstDraw: null }, kernels);
  firstSweep += SWEEPS;
  return (1000 * (performance.now() - startedAt)) / (2 * SWEEPS);
}

const rounds = Array.from({ length: ROUNDS }, () => ({
  simd: microsecondsPerChain(),
  plain: microsecondsPerChain(plainKernels),
}));
const [simd, plain] = [median(rounds.map((round) => round.simd)), median(rounds.map((round) => round.plain))];
console.log(
  `A sweep of one chain: SIMD ${simd.toFixed(0)} µs, plain ${plain.toFixed(0)} µs, ratio ${(simd / plain).toFixed(2)}`,
);

const { result } = await fit(table, model, { seed: 1, draws: 5000 });
const draws = result.sampler.chains * result.sampler.draws;
console.table(
  Object.fromEntries(
    result.parameters.map(({ name, essBulk, essTail }) => [
      name,
      {
        'bulk ESS per draw': ((essBulk ?? NaN) / draws).toFixed(2),
        'tail ESS per draw': ((essTail ?? NaN) / draws).toFixed(2),
      },
    ]),
  ),
);
