// A fit that is taken up from a checkpoint ends with the numbers of one that ran through, in every engine.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { numbersOf } from '../../../test/support/data.js';
import { temporaryDirectory } from '../../../tools/harness/processes.js';
import { createMemory, fitSteps } from '../dist/entries/fit.js';
import { runFit } from '../dist/entries/run.js';
import { tableFromColumns } from '../dist/index.js';
import { Arena } from '../dist/kernels/arena.js';
import { SOURCES_HASH } from '../dist/run/stamp.generated.js';
import { randomDesign, randomSource, simulateResponse } from './support/designs.js';

const design = randomDesign(1, { rows: 300, factors: { a: { levels: 45 }, b: { levels: 8 } } });
const { y } = simulateResponse(randomSource(1), design, { intercept: 0, sds: { a: 1, b: 0.7 }, sigma: 1 });
const COLUMNS = {
  ...design,
  y,
  x: y.map((_, row) => Math.sin(row)),
  click: y.map((value) => Number(value > 0)),
  count: y.map((value) => Math.floor(Math.exp(value / 2))),
  stars: y.map((value) => 1 + Number(value > -1) + Number(value > 1)),
};
const GAUSSIAN = { formula: 'y ~ x + (1 | a) + (1 | b)' };
const SHORT = { warmup: 30, draws: 40, chains: 3 };
const STEPS = fitSteps({ open: (table) => ({ table }), keep: () => null });

/** Saves at every chance, or with `earlier` at none. Its memory is full of what another fit might have left. */
async function run(model, sampler, { earlier = null, columns = COLUMNS, drawBudgetBytes = 8000 } = {}) {
  const memory = createMemory();
  new Uint8Array(memory.buffer).fill(earlier ? 0xf7 : 0x3f, new Arena(memory).doubles(0).byteOffset);
  const saved = [];
  let sweeps = 0;
  const checkpoints = {
    earlier: earlier && { ...earlier, read: async () => earlier.parts },
    isDue: () => !earlier,
    save: async (take) => void saved.push(await take()),
  };
  const order = {
    load: () => tableFromColumns(columns),
    model,
    sampler: { seed: 1, ...sampler },
    resources: { memory, drawBudgetBytes },
    checkpoints,
  };
  const execute = async (step, input) => {
    if (input.stretch?.pair === 0) sweeps += input.stretch.sweeps;
    return STEPS[step](input);
  };
  const { result, parameterDraws, effects, latent } = await runFit(order, execute, {});
  const ofLevels = effects.flat().flatMap(({ summaries, draws }) => [...Object.values(summaries), draws]);
  const hashes = [...parameterDraws, ...ofLevels, ...Object.values(latent ?? {})].map((values) =>
    createHash('sha256').update(values).digest('hex'),
  );
  return { numbers: [numbersOf(result), hashes], saved, sweeps };
}

test.each([
  ['intercepts, until they converge', GAUSSIAN, { targetEss: 600, chains: 3 }],
  ['a warm-up that is extended', GAUSSIAN, { algorithm: 'gibbs', targetEss: 100, chains: 2 }],
  ['draws that all have room', GAUSSIAN, SHORT, 2 ** 17],
  ['slopes', { formula: 'y ~ x + (1 + x | a) + (1 | b)' }, SHORT],
  ['clicks', { formula: 'click ~ x + (1 | a) + (1 | b)', family: 'bernoulli' }, SHORT],
  ['counts', { formula: 'count ~ (1 | a) + (1 | b)', family: 'negbinomial' }, SHORT],
  ['tastes', { formula: 'y ~ x + latent(a, b, rank = 2)' }, SHORT, 2 ** 14],
  ['tastes from clicks', { formula: 'click ~ latent(a, b, rank = 2)', family: 'bernoulli' }, SHORT, 2 ** 14],
  ['stars', { formula: 'stars ~ (1 | a) + (1 | b)', family: 'cumulative' }, SHORT],
])(
  '%s: the same numbers from any checkpoint, with less work',
  async (_, model, sampler, drawBudgetBytes = undefined) => {
    const whole = await run(model, sampler, { drawBudgetBytes });
    if (sampler.algorithm) expect(whole.numbers[0].sampler.warmup).toBeGreaterThan(100);
    const codes = whole.numbers[0].warnings.map(({ code }) => code);
    expect(codes.includes('few_kept_draws')).toBe(model.formula.includes('latent'));
    const { length } = whole.saved;
    expect(length).toBeGreaterThan(1);
    for (const index of new Set([0, length >> 1, length - 2, length - 1])) {
      const resumed = await run(model, sampler, { earlier: whole.saved[index], drawBudgetBytes });
      expect(resumed.numbers).toEqual(whole.numbers);
      expect(resumed.sweeps).toBeLessThan(whole.sweeps);
    }
  },
);

test('a checkpoint of other code, data, settings or limits is ignored, and so is one that is lost', async () => {
  const earlier = (await run(GAUSSIAN, SHORT)).saved.at(-1);
  const otherCode = { ...earlier, fingerprint: earlier.fingerprint.replace(SOURCES_HASH, 'other') };
  const swapped = { ...COLUMNS, y: [y[1], y[0], ...y.slice(2)] };
  const sweeps = [];
  for (const [sampler, options] of [
    [SHORT, { earlier }],
    [SHORT, { earlier: otherCode }],
    [SHORT, { earlier, columns: swapped }],
    [{ ...SHORT, seed: 2 }, { earlier }],
    [SHORT, { earlier, drawBudgetBytes: 20_000 }],
    [SHORT, { earlier: { ...earlier, parts: null } }],
  ])
    sweeps.push((await run(GAUSSIAN, sampler, options)).sweeps);
  expect(sweeps).toEqual([0, 70, 70, 70, 70, 70]);
});

test('the stamp of the code changes with any source, and with nothing else', () => {
  const copy = temporaryDirectory();
  for (const name of ['src', 'assembly', 'scripts', 'package.json'])
    cpSync(fileURLToPath(new URL(`../${name}`, import.meta.url)), join(copy, name), { recursive: true });
  const stampAfter = (changed) => {
    if (changed) appendFileSync(join(copy, changed), ';');
    execFileSync(process.execPath, ['scripts/stamp-sources.js'], { cwd: copy });
    return readFileSync(join(copy, 'src/run/stamp.generated.ts'), 'utf8');
  };
  const stamps = [null, null, 'src/run/advance.ts', 'assembly/index.ts'].map(stampAfter);
  expect(stamps.map((stamp) => stamps.indexOf(stamp))).toEqual([0, 0, 2, 3]);
});
