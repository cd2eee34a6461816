import { spawnSync } from 'node:child_process';
import { fit as fitInLibrary, tableFromColumns } from '@crosshatch/sampler-core';
import { expect, onTestFinished, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { launch } from '../tools/harness/processes.js';
import { COMMAND, createStore, deploy, quickestCommand, startProcess } from '../tools/harness/service.js';
import { simulateColumns, TWO_FACTORS } from '../tools/harness/simulate.js';
import { COLUMNS, ENDLESS, MODEL, numbersOf } from './support/data.js';
import { inEachMode } from './support/modes.js';

const known = new Map();

/** Each sampler is used with one table and model, in both modes. */
async function expectedNumbers(sampler, data = COLUMNS, model = MODEL) {
  const key = JSON.stringify([sampler, model]);
  if (!known.has(key)) known.set(key, numbersOf((await fitInLibrary(tableFromColumns(data), model, sampler)).result));
  return known.get(key);
}

async function deployForTest(mode, settings, command) {
  const service = await deploy(mode, settings, [], command);
  onTestFinished(() => service.stop());
  return service;
}

inEachMode((mode) => {
  // The other tests start a bundle.
  test.each([
    ['1', undefined],
    ['2', COMMAND],
  ])("on %s threads, a seed gives the library's numbers", async (threads, command) => {
    const service = await deployForTest(mode, { CROSSHATCH_THREADS: threads }, command);
    for (const sampler of [{ seed: 5 }, { seed: 6, chains: 5, algorithm: 'collapsed', targetEss: 400 }]) {
      const { result } = await service.http.fit({ data: COLUMNS, model: MODEL, sampler });
      expect(numbersOf(result)).toEqual(await expectedNumbers(sampler));
    }
  });

  test("threads that help one pair of chains change none of the library's numbers", async () => {
    const service = await deployForTest(mode, { CROSSHATCH_THREADS: '3' });
    const data = simulateColumns({ rows: 60_000, users: 9000, items: 200, clickRate: 0.1, seed: 1 });
    const model = { ...TWO_FACTORS, family: 'bernoulli' };
    const sampler = { seed: 5, chains: 2, warmup: 10, draws: 30 };
    const { result } = await service.http.fit({ data, model, sampler });
    expect(numbersOf(result)).toEqual(await expectedNumbers(sampler, data, model));
  });

  test('a fit whose worker is killed is run again, and what was stored survives', async () => {
    const service = await deployForTest(mode);
    const earlier = await service.http.fit({ data: COLUMNS, model: MODEL });
    const sampler = { seed: 5, chains: 2, warmup: 12_000, draws: 100 };
    const { body } = await service.http.post('/v1/fits', { data: COLUMNS, model: MODEL, sampler });
    await expect
      .poll(async () => (await service.http.get(`/v1/fits/${body.id}`)).body.status, { interval: 5, timeout: 20_000 })
      .toBe('running');
    await service.restart(-1, 'SIGKILL');
    const expected = await expectedNumbers(sampler);
    expect(numbersOf((await service.http.get(`/v1/fits/${body.id}`, WAIT)).body.result)).toEqual(expected);
    expect((await service.http.get(`/v1/fits/${earlier.id}`)).body).toEqual(earlier);
    expect((await service.http.get(`/v1/fits/${earlier.id}/effects/item`)).body.items).toHaveLength(12);
  });

  test('SIGTERM hands a running fit back without using up an attempt', async () => {
    const service = await deployForTest(mode, { CROSSHATCH_DRAIN_SECONDS: '0', CROSSHATCH_MAX_ATTEMPTS: '1' });
    const { body } = await service.http.post('/v1/fits', ENDLESS, { prefer: 'wait=2' });
    expect(body.status).toBe('running');
    expect(await service.restart(-1, 'SIGTERM')).toBe(0);
    const isRunningAgain = async () => {
      const { status, startedAt } = (await service.http.get(`/v1/fits/${body.id}`)).body;
      return status === 'running' && startedAt > body.startedAt;
    };
    await expect.poll(isRunningAgain, { timeout: 20_000 }).toBe(true);
  });
});

test('a second process on one data folder is refused', async () => {
  const service = await deployForTest('embedded');
  await expect(startProcess('serve', service.environment)).rejects.toThrow(/in use by process \d+/);
});

const AS_PROCESS_1 = ['--map-root-user', '--pid', '--kill-child'];

test.skipIf(spawnSync('unshare', [...AS_PROCESS_1, 'true']).status !== 0)(
  'a second container on one data folder is refused, though both are process 1',
  async () => {
    const environment = { ...(await createStore('embedded')).environment, PATH: process.env.PATH, PORT: '0' };
    const start = () =>
      launch('unshare', [...AS_PROCESS_1, process.execPath, quickestCommand(), 'serve'], environment, /serving/);
    const first = await start();
    onTestFinished(() => first.stop('SIGKILL'));
    await expect(start()).rejects.toThrow(/in use by process 1 of another container/);
    await first.stop('SIGKILL');
    await (await start()).stop('SIGKILL');
  },
);

test('a wrong setting stops the start, by name', async () => {
  await expect(startProcess('serve', { CROSSHATCH_THREADS: 'many' })).rejects.toThrow(
    /CROSSHATCH_THREADS is not valid/,
  );
  await expect(startProcess('worker', {})).rejects.toThrow(/needs REDIS_URL/);
});
