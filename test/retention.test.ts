import { randomBytes } from 'node:crypto';
import { newId, openStorage, sweep } from '@crosshatch/storage';
import { expect, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { locationOf } from '../tools/harness/service.js';
import { ENDLESS, MODEL, ROWS } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';

inEachMode((mode) => {
  const service = useService(mode, {
    CROSSHATCH_RETENTION_DAYS: String(2 / 86_400),
    CROSSHATCH_ORPHAN_SECONDS: '2',
    CROSSHATCH_THREADS: '1',
  });

  test('expired fits, datasets and orphans go, and what a model or a waiting job needs stays', async () => {
    const { http, environment } = service;
    const ofModel = await http.upload(ROWS);
    const { body: model } = await http.put('/v1/models/kept', { dataset: ofModel.id, model: MODEL }, WAIT);
    const ofWaiting = await http.upload(ROWS);
    const { body: blocker } = await http.post('/v1/fits', ENDLESS);
    const { body: waiting } = await http.post('/v1/fits', { ...ENDLESS, data: undefined, dataset: ofWaiting.id });
    await http.upload(ROWS);
    await http.fit({ data: ROWS, model: MODEL, sampler: { draws: 10 } });

    const listed = async (kind) => (await http.get(`/v1/${kind}`)).body.items.map(({ id }) => id);
    await expect.poll(() => listed('fits'), { timeout: 20_000 }).toEqual([waiting.id, blocker.id, model.currentFit]);
    expect(await listed('datasets')).toEqual([blocker.dataset, ofWaiting.id, ofModel.id]);
    expect((await http.post('/v1/models/kept/predictions', { rows: [{}] })).status).toBe(200);

    // The embedded store is free to open only once its process has gone, so the sweep is run here.
    await Promise.all(service.processes.map((running) => running.stop('SIGKILL')));
    const storage = await openStorage(locationOf(environment), () => undefined);
    const owned = (await storage.blobs.groups()).sort();
    expect(owned).toHaveLength(4);
    await storage.blobs.write(newId('run'), 'x', randomBytes(10));
    await sweep(storage, { keepMilliseconds: Infinity, orphanMilliseconds: 60_000 });
    expect(await storage.blobs.groups()).toHaveLength(5);
    await sweep(storage, { keepMilliseconds: Infinity, orphanMilliseconds: -1000 });
    expect((await storage.blobs.groups()).sort()).toEqual(owned);
    await storage.close();
  });
});
