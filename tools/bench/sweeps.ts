// The cost of a sweep: beside the plain kernels, and beside its bare gathers.
import { fit, type Table } from '@crosshatch/sampler-core';
import { plainKernels } from '../../packages/sampler-core/dist/kernels/plain/index.js';
import { simdKernels } from '../../packages/sampler-core/dist/kernels/simd.js';
import { buildModel } from '../../packages/sampler-core/dist/model/model.js';
import { advance } from '../../packages/sampler-core/dist/run/advance.js';
import { planFit, type Plan } from '../../packages/sampler-core/dist/run/plan.js';
import { resolveSettings } from '../../packages/sampler-core/dist/run/settings.js';
import { loadTable } from '../harness/load-table.js';
import { significant } from '../harness/report.js';
import { TWO_FACTORS } from '../harness/simulate.js';
import { MILLION, repeated, simulatedFile } from './measure.js';
import { FIVE_FACTORS, instEval } from './peers.js';
import { median } from './statistics.js';

function medians(rounds: readonly (readonly [number, number])[]): [number, number] {
  return [median(rounds.map(([first]) => first)), median(rounds.map(([, second]) => second))];
}

function planPair(table: Table, model: { formula: string }): Plan {
  return planFit(buildModel(table, model), resolveSettings({ chains: 2, seed: 1 }));
}

/** Returns a function that times some more sweeps, in microseconds for each sweep of one chain. */
function sweepTimer(plan: Plan, sweeps: number): (kernels?: typeof plainKernels) => number {
  let firstSweep = 0;
  return (kernels) => {
    const startedAt = performance.now();
    advance(plan, { pair: 0, firstSweep, sweeps, firstDraw: null }, kernels);
    firstSweep += sweeps;
    return (1000 * (performance.now() - startedAt)) / (2 * sweeps);
  };
}

export async function againstPlainKernels(): Promise<void> {
  const table = await loadTable(await instEval());
  const time = sweepTimer(planPair(table, FIVE_FACTORS), 200);
  const rounds = await repeated(9, () => [time(), time(plainKernels)] as const);
  const [simd, plain] = medians(rounds);
  console.log(
    `a sweep of one chain: SIMD ${significant(simd)} µs, plain ${significant(plain)} µs, ratio ${significant(simd / plain, 2)}`,
  );
  const { result } = await fit(
    table,
    { ...FIVE_FACTORS, priors: { sd: 'flat', sigma: 'flat' } },
    { seed: 1, draws: 5000 },
  );
  console.log(
    `bulk and tail ESS per draw: ${result.parameters.map(({ name, essBulk, essTail }) => `${name} ${[essBulk, essTail].map((ess) => ((ess ?? NaN) / 20_000).toFixed(2)).join('/')}`).join(', ')}`,
  );
}

export async function againstBareGathers(): Promise<void> {
  const plan = planPair(await loadTable(simulatedFile(MILLION)), TWO_FACTORS);
  const {
    layout,
    memory,
    pairs: [pair],
  } = plan;
  if (layout.engine !== 'gaussian' || !pair) throw new Error('The plan has no tables');
  const kernels = simdKernels(memory);
  const leaves = layout.states[0]?.blocks.flatMap((own) => (own.kind === 'intercepts' && own.tiers[0]) || []) ?? [];
  const bare = (): number => {
    const startedAt = performance.now();
    for (let sweep = 0; sweep < 100; sweep++) {
      leaves.forEach(({ scratch }, index) => {
        const [coupling, other] = [layout.design.blocks[index]?.couplings[1 - index], leaves[1 - index]];
        if (coupling?.kind !== 'tiles' || !other) throw new Error('The plan has no tiles');
        for (const table of coupling.tiles.tables) kernels.gatherShort(table, other.effects, null, scratch);
        kernels.fillNormal(pair.stream, scratch);
      });
    }
    return (1000 * (performance.now() - startedAt)) / 200;
  };
  const time = sweepTimer(plan, 100);
  const rounds = await repeated(9, () => [time(), bare()] as const);
  const [sweep, floor] = medians(rounds);
  console.log(
    `a sweep of one chain at 1M rows ${significant(sweep)} µs, its gathers and normal draws ${significant(floor)} µs, ratio ${significant(sweep / floor)}`,
  );
}
