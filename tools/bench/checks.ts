// The checks of a fit: how often they cry wolf, how often they find a planted misfit, and what they cost.
import { fit, type FitResult } from '@crosshatch/sampler-core';
import { loadTable } from '../harness/load-table.js';
import { markdownTable, significant } from '../harness/report.js';
import { deploy, withService } from '../harness/service.js';
import { TWO_FACTORS } from '../harness/simulate.js';
import { MILLION, repeated, simulatedFile, timeFit } from './measure.js';
import { PLANTED, RIGHT, simulateCase, type Design, type Respond } from './misfits.js';
import { FIVE_FACTORS, instEval } from './peers.js';
import { median } from './statistics.js';

/** In the third, most users have a row or two. */
const DESIGNS: Design[] = [
  { rows: 40, users: 8, items: 4 },
  { rows: 200, users: 20, items: 10 },
  { rows: 600, users: 400, items: 20 },
  { rows: 1000, users: 50, items: 20 },
  { rows: 4000, users: 200, items: 50 },
];
const SEEDS = 5;
/** The checks use only a few of the draws. */
const SAMPLER = { chains: 2, warmup: 100, draws: 100 };

let lastSeed = 0;

async function fitsOf(family: string, respond: Respond, design: Design): Promise<FitResult[]> {
  return repeated(SEEDS, async () => {
    const { table, model } = simulateCase(family, respond, design, ++lastSeed);
    return (await fit(table, model, { ...SAMPLER, seed: lastSeed })).result;
  });
}

function failures({ checks }: FitResult): string[] {
  return checks.filter(({ passed }) => !passed).map(({ name }) => name);
}

export async function falseAlarms(): Promise<void> {
  lastSeed = 0;
  for (const [name, family, respond] of RIGHT) {
    const results = [];
    for (const design of DESIGNS) results.push(...(await fitsOf(family, respond, design)));
    const alarms = results.filter((result) => failures(result).length > 0);
    const which = alarms.map((result) => `; ${failures(result).join(' and ')} with the seed ${result.sampler.seed}`);
    console.log(`${name}, as ${family}: ${alarms.length} false alarms in ${results.length} fits${which.join('')}`);
  }
  const { result } = await fit(await loadTable(await instEval()), FIVE_FACTORS, { seed: 1 });
  console.log(`InstEval's stars, as gaussian: ${failures(result).join(' and ') || 'no alarm'}`);
}

export async function plantedMisfits(): Promise<void> {
  lastSeed = 1000;
  const lines = [];
  for (const [check, name, family, respond] of PLANTED) {
    const found = [];
    for (const design of DESIGNS) {
      const results = await fitsOf(family, respond, design);
      found.push(results.filter((result) => failures(result).includes(check)).length);
    }
    lines.push([`\`${check}\``, `${name}, as \`${family}\``, ...found]);
  }
  console.log(markdownTable(['check', `found in ${SEEDS} fits`, ...DESIGNS.map(({ rows }) => `${rows} rows`)], lines));
}

export async function costOfChecks(): Promise<void> {
  const cases = [
    { name: 'InstEval', path: await instEval(), model: FIVE_FACTORS, times: 11 },
    { name: '1M rows', path: simulatedFile(MILLION), model: TWO_FACTORS, times: 5 },
  ];
  await withService(deploy('embedded'), async ({ http }) => {
    for (const { name, path, model, times } of cases) {
      const runs = await repeated(times, () => timeFit(http, path, model));
      const whole = median(runs.map(({ seconds }) => seconds));
      const checks = median(runs.map((run) => run.fit.result.timing.checkSeconds ?? NaN));
      const share = significant((100 * checks) / (whole - checks), 2);
      console.log(`${name}: ${significant(checks, 2)} s of ${significant(whole)} s, which adds ${share}%`);
    }
  });
}
