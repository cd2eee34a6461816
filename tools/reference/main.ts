// Fits the reference cases of a folder through HTTP in both modes, and checks the diagnostics against R's.
// Usage: [MODE=embedded|redis] npm run reference -- FOLDER [CASE...]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { summariseDraws } from '@crosshatch/sampler-core';
import { essPerDraw, essPerSecond } from '../harness/efficiency.js';
import { deploy, MODES, type Mode } from '../harness/service.js';
import { disagreements, readAllCases, type ReferenceCase } from './cases.js';

const DIAGNOSTICS = ['essBulk', 'essTail', 'rhat', 'mcseMean'] as const;
const DIAGNOSTIC_TOLERANCE = 1e-6;
const SAMPLER = { targetEss: 4000, seed: Number(process.env.SEED ?? 1) };

const verdicts: boolean[] = [];

function report(hasPassed: boolean, line: string): void {
  verdicts.push(hasPassed);
  console.log(`${hasPassed ? 'ok  ' : 'FAIL'} ${line}`);
}

function checkDiagnostics(directory: string): void {
  type ChainSet = Record<(typeof DIAGNOSTICS)[number], number | null> & { name: string; chains: number[][] };
  for (const expected of JSON.parse(
    readFileSync(join(directory, 'diagnostics', 'chains.json'), 'utf8'),
  ) as ChainSet[]) {
    const ours = summariseDraws(expected.chains.map((chain) => Float64Array.from(chain)));
    const error = Math.max(
      ...DIAGNOSTICS.map((key) =>
        ours[key] === expected[key] ? 0 : Math.abs((ours[key] ?? NaN) / (expected[key] ?? NaN) - 1),
      ),
    );
    report(
      error <= DIAGNOSTIC_TOLERANCE,
      `diagnostics ${expected.name.padEnd(12)} relative error ${error.toExponential(0)}`,
    );
  }
}

async function checkCases(mode: Mode, cases: readonly ReferenceCase[]): Promise<void> {
  const service = await deploy(mode);
  for (const reference of cases) {
    const dataset = await service.http.upload(readFileSync(reference.csvPath));
    const { result } = await service.http.fit({ dataset: dataset.id, model: reference.model, sampler: SAMPLER });
    const worst = disagreements(reference, result).reduce((left, right) => (right.error > left.error ? right : left));
    const efficiency = `${essPerDraw(result).toFixed(2)} per draw, ${Math.round(essPerSecond(result))} per second, ${result.timing.samplingSeconds.toFixed(1)} s`;
    report(
      result.converged && worst.error <= 1,
      `${mode.padEnd(8)} ${reference.name.padEnd(18)} ${result.converged ? 'converged' : 'NOT CONVERGED'}; worst ESS ${efficiency}; ${worst.name} uses ${worst.error.toFixed(2)} of its tolerance`,
    );
  }
  await service.stop();
}

const [directory, ...names] = process.argv.slice(2);
if (!MODES.some((name) => name === (process.env.MODE ?? name)))
  throw new Error(`MODE must be one of ${MODES.join(', ')}`);
if (!directory) throw new Error('Usage: npm run reference -- FOLDER [CASE...]');
const cases = readAllCases(directory).filter(({ name }) => names.length === 0 || names.includes(name));
if (cases.length < Math.max(1, names.length)) throw new Error(`Not every case was found in ${directory}`);

checkDiagnostics(directory);
for (const mode of MODES.filter((name) => name === (process.env.MODE ?? name))) await checkCases(mode, cases);
const failures = verdicts.filter((hasPassed) => !hasPassed).length;
console.log(`${verdicts.length - failures} passed, ${failures} failed`);
process.exitCode = Number(failures > 0);
