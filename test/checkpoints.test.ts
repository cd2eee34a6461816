// A fit that is handed back goes on from a checkpoint. `npm run faults -- long fit` does the same with kill -9.
import { fit as fitInLibrary, tableFromColumns } from '@crosshatch/sampler-core';
import { openStorage } from '@crosshatch/storage';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { startService } from '../services/cli/dist/service.js';
import { readSettings } from '../services/cli/dist/settings.js';
import { Http, WAIT } from '../tools/harness/http.js';
import { createStore, locationOf } from '../tools/harness/service.js';
import { COLUMNS, ENDLESS, MODEL, numbersOf } from './support/data.js';
import { inEachMode } from './support/modes.js';

/** One pair of chains keeps only one thread busy. */
const SETTINGS = {
  PORT: '0',
  CROSSHATCH_DRAIN_SECONDS: '0',
  CROSSHATCH_THREADS: '1',
  CROSSHATCH_API_THREADS: '1',
  CROSSHATCH_REHEARSE: 'false',
};
const OFTEN = { CROSSHATCH_CHECKPOINT_SECONDS: '0.05' };

async function newStore(mode) {
  const { environment, redis } = await createStore(mode);
  onTestFinished(() => redis?.stop('SIGKILL'));
  return environment;
}

async function serve(environment, more) {
  const { settings } = readSettings({ ...environment, ...more, ...SETTINGS });
  const lines = [];
  const service = await startService('serve', settings, pino({}, { write: (line) => lines.push(JSON.parse(line)) }));
  let closing;
  const close = () => (closing ??= service.close());
  onTestFinished(close);
  const logged = (message, id) => lines.filter(({ msg, jobId }) => msg === message && jobId === id);
  return { http: new Http(service.address), close, logged };
}

async function inStorage(environment, work) {
  const storage = await openStorage(locationOf(environment), () => undefined);
  return work(storage).finally(() => storage.close());
}

async function checkpointsIn({ blobs, records }) {
  const groups = (await blobs.groups()).filter((group) => !/^(?:ds|run)_/.test(group));
  return { groups: groups.length, records: await records.count('checkpoints') };
}

/** Starts a fit, and stops the service once it has saved a checkpoint. */
async function interruptedFit(environment) {
  const { http, close, logged } = await serve(environment, OFTEN);
  const sampler = { chains: 2, warmup: 25_000, draws: 100 };
  const { body } = await http.post('/v1/fits', { data: COLUMNS, model: MODEL, sampler });
  await expect.poll(() => logged('checkpoint saved', body.id).length, { interval: 5 }).toBeGreaterThan(0);
  await close();
  const { result } = await fitInLibrary(tableFromColumns(COLUMNS), MODEL, { ...sampler, seed: body.sampler.seed });
  return { id: body.id, expected: numbersOf(result) };
}

async function numbersAtEnd(http, id) {
  return numbersOf((await http.get(`/v1/fits/${id}`, WAIT)).body.result);
}

inEachMode((mode) => {
  test('a fit goes on after a deploy and ends with the same numbers, and no checkpoint outlives its fit', async () => {
    const environment = await newStore(mode);
    const { id, expected } = await interruptedFit(environment);
    expect(await inStorage(environment, checkpointsIn)).toEqual({ groups: 1, records: 1 });

    const { http, close, logged } = await serve(environment, OFTEN);
    expect(await numbersAtEnd(http, id)).toEqual(expected);
    expect(logged('going on from a checkpoint', id)).toHaveLength(1);

    const { body: deleted } = await http.post('/v1/fits', ENDLESS);
    await expect.poll(() => logged('checkpoint saved', deleted.id).length).toBeGreaterThan(1);
    await http.send('DELETE', `/v1/fits/${deleted.id}`);
    await close();
    expect(await inStorage(environment, checkpointsIn)).toEqual({ groups: 0, records: 0 });
  });
});

test('a fit whose checkpoint is lost starts again, and a short fit writes none', async () => {
  const environment = await newStore('embedded');
  const { id, expected } = await interruptedFit(environment);
  await inStorage(environment, async ({ blobs, checkpoints }) => blobs.remove((await checkpoints.find(id)).group));

  const { http, logged } = await serve(environment, {});
  expect(await numbersAtEnd(http, id)).toEqual(expected);
  expect(logged('the checkpoint could not be read, so the fit starts again', id)).toHaveLength(1);
  expect(logged('checkpoint saved', (await http.fit({ data: COLUMNS, model: MODEL })).id)).toEqual([]);
});
