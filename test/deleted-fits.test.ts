// A fit that is deleted just as a job reads it.
import { pino } from 'pino';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Blobs } from '../packages/storage/dist/blobs.js';
import { startService } from '../services/cli/dist/service.js';
import { readSettings } from '../services/cli/dist/settings.js';
import { Http, WAIT } from '../tools/harness/http.js';
import { createStore } from '../tools/harness/service.js';
import { MODEL, numbersOf, ROWS } from './support/data.js';
import { inEachMode } from './support/modes.js';

const SETTINGS = { PORT: '0', CROSSHATCH_THREADS: '1', CROSSHATCH_API_THREADS: '1', CROSSHATCH_REHEARSE: 'false' };
const SAMPLER = { seed: 1, warmup: 50, draws: 100 };
const { readInto } = Blobs.prototype;

/** Holds the reading of the blob `name` until `remove` has run and the blob is gone. */
function deleteAt(name, remove) {
  let removal;
  const spy = vi.spyOn(Blobs.prototype, 'readInto').mockImplementation(async function (allocate, group, own, ...range) {
    if (own === name) {
      await (removal ??= remove());
      await vi.waitUntil(async () => !(await this.groups()).includes(group), { timeout: 20_000, interval: 5 });
    }
    return readInto.call(this, allocate, group, own, ...range);
  });
  onTestFinished(() => spy.mockRestore());
}

inEachMode((mode) => {
  let [store, service, http, dataset] = [];
  beforeAll(async () => {
    store = await createStore(mode);
    const { settings } = readSettings({ ...store.environment, ...SETTINGS });
    service = await startService('serve', settings, pino({ enabled: false }));
    http = new Http(service.address);
    dataset = (await http.upload(ROWS)).id;
  });
  afterAll(async () => {
    await service.close();
    await store.redis?.stop('SIGKILL');
  });

  test('a refit starts afresh', async () => {
    const path = '/v1/models/nightly';
    await http.put(path, { dataset, model: MODEL, sampler: SAMPLER, promotion: { requireConverged: false } }, WAIT);
    const refit = async () => (await http.post(`${path}/refits`, undefined, WAIT)).body;
    const warm = await refit();
    deleteAt('1/0/summaries', async () => {
      await http.put(`${path}/current`, { version: 1 });
      await http.send('DELETE', `/v1/fits/${warm.id}`);
    });
    const { error, result, startedFrom } = await refit();
    expect([error, startedFrom]).toEqual([null, null]);
    const cold = await http.fit({ dataset, model: MODEL, sampler: SAMPLER });
    expect(numbersOf(result)).toEqual(numbersOf(cold.result));
    expect(numbersOf(result)).not.toEqual(numbersOf(warm.result));
  });

  const batch = (fit) => ({ fit, for: 'user', factor: 'item', excludeSeen: true });
  test.each([
    ['cross-validations', 'encoding', (fit) => ({ fits: [fit] }), '/fits/0'],
    ['batch-rankings', '0/0/draws', batch, '/fit'],
    ['batch-rankings', 'attributes', batch, '/fit'],
    ['batch-rankings', '1/rows', batch, '/fit'],
  ])('one of the %s that was reading "%s" names the fit', async (route, blob, requestFor, pointer) => {
    const { id } = await http.fit({ dataset, model: MODEL, sampler: SAMPLER });
    // The API then has the fit in its cache, and only the job reads the store.
    await http.post(`/v1/fits/${id}/rankings`, { factor: 'item' });
    deleteAt(blob, () => http.send('DELETE', `/v1/fits/${id}`));
    expect((await http.post(`/v1/${route}`, requestFor(id), WAIT)).body.error).toMatchObject({
      code: 'unknown_fit',
      detail: expect.stringContaining(`"${id}" was deleted`),
      errors: [{ pointer }],
    });
  });
});
