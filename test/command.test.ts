import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fit } from '@crosshatch/contract';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../tools/harness/processes.js';
import { COMMAND, quickestCommand } from '../tools/harness/service.js';
import { MODEL, numbersOf, ROWS, toCsv } from './support/data.js';
import { useService } from './support/modes.js';
import { TASTE_MODEL, TASTES } from './support/tastes.js';

const service = useService('embedded');
const [file, scratch] = [join(temporaryDirectory(), 'ratings.csv'), temporaryDirectory()];
writeFileSync(file, toCsv(ROWS));

const runAs = (command, ...args) =>
  spawnSync(process.execPath, [command, ...args], {
    encoding: 'utf8',
    cwd: scratch,
    env: { TMPDIR: scratch },
    timeout: 60_000,
  });
const run = (...args) => runAs(quickestCommand(), ...args);

test('a fit needs no server, prints a summary and leaves nothing behind', () => {
  const { status, stdout, stderr } = runAs(COMMAND, 'fit', file, MODEL.formula);
  expect([status, stderr, readdirSync(scratch)]).toEqual([0, '', []]);
  expect(stdout).toMatch(/Converged[^]*sd_user__Intercept +[\d.]+[^]*residual +[\d.]+%/);
});

test('with a server and --json it gives the same numbers as the API', async () => {
  const { stdout } = run(
    'fit',
    file,
    MODEL.formula,
    '--url',
    service.http.url,
    '--json',
    '--seed',
    '3',
    '--prior',
    'sd=normal(0, 2)',
  );
  const { result } = await service.http.fit({
    data: ROWS,
    model: { ...MODEL, priors: { sd: 'normal(0, 2)' } },
    sampler: { seed: 3 },
  });
  expect(numbersOf(JSON.parse(stdout).result)).toEqual(numbersOf(result));
});

test('without a server it answers and refuses as it does with one', () => {
  const both = (...args) => [[], ['--url', service.http.url]].map((where) => run('fit', file, ...args, ...where));
  const [alone, served] = both(MODEL.formula, '--json', '--seed', '3', '--missing', 'u1').map(({ stdout, stderr }) => {
    const fit = Fit.parse(JSON.parse(stdout));
    return { stderr, model: fit.model, sampler: fit.sampler, progress: fit.progress, numbers: numbersOf(fit.result) };
  });
  expect(alone).toEqual(served);
  for (const wrong of [['y ~ (1 | usr)'], [MODEL.formula, '--chains', '0']]) {
    const [own, theirs] = both(...wrong).map(({ status, stderr }) => ({ status, stderr }));
    expect(own).toEqual({ ...theirs, status: 1 });
  }
});

test('a failed check comes first', () => {
  const spoiled = join(temporaryDirectory(), 'spoiled.csv');
  writeFileSync(spoiled, toCsv(ROWS.with(4, { ...ROWS[4], y: 999 })));
  const { stdout } = run('fit', spoiled, MODEL.formula, '--url', service.http.url);
  expect(stdout).toMatch(/^FAILED CHECK outliers: .*row 5 \(y is 999\)[^]*outliers .* NO/);
});

test('a baseline and frequencies are flags', () => {
  const counted = join(temporaryDirectory(), 'counted.csv');
  writeFileSync(counted, toCsv(ROWS.map((row, index) => ({ ...row, plan: index % 2 ? 'a' : 'b=c', n: 2 }))));
  const flags = ['--url', service.http.url, '--baseline', 'plan=b=c', '--frequencies', 'n', '--json'];
  const { model } = JSON.parse(run('fit', counted, 'y ~ plan', ...flags).stdout).result;
  expect(model).toMatchObject({ baselines: { plan: 'b=c' }, frequencies: 'n', priors: { b_plana: 'flat' } });
});

test('the exit code tells a fit that did not converge from a failure', () => {
  const onServer = (...args) => run('fit', ...args, '--url', service.http.url);
  expect(onServer(file, MODEL.formula, '--draws', '10')).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('NOT CONVERGED'),
  });
  expect(onServer(file, 'y ~ (1 | usr)')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('Did you mean "user"'),
  });
  expect(onServer('absent.csv', MODEL.formula)).toMatchObject({ status: 1, stderr: 'There is no file absent.csv.\n' });
});

test('--help and --version', () => {
  expect(run('--help').stdout).toMatch(/serve[^]*api[^]*worker[^]*fit/);
  expect(run('--version').stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('means are printed for a file, or for a fit that a server has', async () => {
  const { status, stdout } = run('means', file, MODEL.formula, '--set', 'item=0.1,0.2', '--contrast', 'baseline');
  expect([status, readdirSync(scratch)]).toEqual([0, []]);
  expect(stdout).toMatch(/item=0.1 +[\d.]+[^]*item=0.2 less item=0.1 +-?[\d.]+/);

  const { id } = await service.http.fit({ data: ROWS, model: MODEL });
  const flags = ['--by', 'item', '--over', file, '--weights', 'y', '--json'];
  const asked = run('means', '--url', service.http.url, '--fit', id, ...flags);
  expect(asked.stderr).toMatch(/--weights was ignored.*--over-weights/);
  expect(JSON.parse(asked.stdout)).toEqual((await service.http.post(`/v1/fits/${id}/means`, { by: ['item'] })).body);
  expect(run('means', '--fit', id)).toMatchObject({ status: 1, stderr: expect.stringContaining('--url') });
});

test("every user's top items are written as CSV, and an item's neighbours are printed", async () => {
  const { http } = service;
  const { id } = await http.fit({ data: TASTES, model: TASTE_MODEL, sampler: { seed: 1, draws: 20 } });
  const ask = (command, ...more) => run(command, '--url', http.url, '--fit', id, '--factor', 'item', ...more);
  const asked = async (route, body) =>
    (await http.post(`/v1/fits/${id}/${route}`, { factor: 'item', ...body })).body.items;

  const ranked = ask('rank', '--for', 'user', '--limit', '2', '--exclude-seen', '--filter', 'price=..6');
  expect(ranked).toMatchObject({ status: 3, stderr: expect.stringContaining('NOT CONVERGED') });
  const [header, ...rows] = ranked.stdout.split(/\r?\n/).map((line) => line.split(','));
  const top = await asked('rankings', {
    context: { user: 'u1' },
    limit: 2,
    excludeSeen: true,
    filter: { price: { max: 6 } },
  });
  expect([header, top.length]).toEqual([['user', 'rank', 'level', 'score'], 2]);
  expect(rows.filter(([user]) => user === 'u1').map(([, , level]) => level)).toEqual(top.map(({ level }) => level));

  const neighbours = await asked('similar', { level: 'i1', filter: { genre: ['g1'] } });
  expect(
    ask('similar', '--level', 'i1', '--filter', 'genre=g1')
      .stdout.match(/^i\d+ +\S+$/gm)
      .map((line) => line.split(/ +/)),
  ).toEqual(neighbours.map(({ level, similarity }) => [level, similarity.toFixed(3)]));
  expect(ask('similar', '--level', 'i1', '--filter', 'genre')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('must look like'),
  });
});

test('formulas are compared, each in its own family', () => {
  const { status, stdout } = run(
    'compare',
    file,
    'y ~ (1 | user)',
    `gaussian: ${MODEL.formula}`,
    '--url',
    service.http.url,
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/^A {2}gaussian: .*item.*\nB {2}[^]*\nA +0\.0 +0\.0 [^]*\nB +-\d+/);
  expect(run('compare', file, 'normal: y ~ 1').stderr).toContain('no family "normal"');
});
