// Whether storage keeps its pace after many small writes.
import type { Fit } from '@crosshatch/contract';
import { openStorage } from '@crosshatch/storage';
import { WAIT, type Http } from '../harness/http.js';
import { significant } from '../harness/report.js';
import { createStore, deploy, locationOf, MODES, startProcess, withService } from '../harness/service.js';
import { simulateColumns, TWO_FACTORS } from '../harness/simulate.js';
import { repeated } from './measure.js';
import { median } from './statistics.js';

const [FIRST_ROWS, OBSERVATIONS, QUEUED_JOBS] = [1000, 3000, 9900];
const { user, item, y } = simulateColumns({ rows: FIRST_ROWS + OBSERVATIONS, users: 200, items: 50, seed: 1 });
const ROWS = y.map((value, row) => ({ user: user[row], item: item[row], y: value }));

async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

async function refit(http: Http, name: string): Promise<void> {
  const { body } = await http.post<Fit>(`/v1/models/${name}/refits`, undefined, WAIT);
  if (body.result?.rowsUsed !== ROWS.length) throw new Error(`The refit gave ${JSON.stringify(body)}`);
}

/** The first refit of the single rows follows the last of them at once. Then the two models take turns. */
export async function singleObservations(): Promise<void> {
  for (const mode of MODES) {
    await withService(deploy(mode), async ({ http }) => {
      const { id: dataset } = await http.upload(ROWS.slice(0, FIRST_ROWS));
      const added = ROWS.slice(FIRST_ROWS);
      for (const [name, requests] of Object.entries({ batch: [added], singly: added.map((row) => [row]) })) {
        await http.put(`/v1/models/${name}`, { dataset, model: TWO_FACTORS, sampler: { seed: 1 } }, WAIT);
        for (const rows of requests) await http.post(`/v1/models/${name}/observations`, rows);
      }
      const pairs = await repeated(9, async () => ({
        singly: await millisecondsOf(() => refit(http, 'singly')),
        batch: await millisecondsOf(() => refit(http, 'batch')),
      }));
      const [singly, batch] = [median(pairs.map((pair) => pair.singly)), median(pairs.map((pair) => pair.batch))];
      const first = (pairs[0]?.singly ?? NaN) / (pairs[0]?.batch ?? NaN);
      console.log(
        `${mode}: a refit after ${OBSERVATIONS} single observations ${significant(singly)} ms, after one batch ${significant(batch)} ms; ratio ${significant(singly / batch)}, and ${significant(first)} for the first pair`,
      );
    });
  }
}

export async function longQueue(): Promise<void> {
  const { environment, redis } = await createStore('redis');
  const api = await startProcess('api', environment);
  const storage = await openStorage(locationOf(environment), console.error);
  const { id: dataset } = await api.http.upload(ROWS);
  for (let index = 0; index < QUEUED_JOBS; index++) {
    await storage.records.transact((transaction) =>
      storage.jobs.add(transaction, 'fit', { dataset }, { lane: 'small', idempotency: null }),
    );
  }
  const time = async (work: () => Promise<unknown>): Promise<string> =>
    significant(median(await repeated(9, () => millisecondsOf(work))), 2);
  const [pass, scrape] = [await time(() => storage.backlog.requeueLost()), await time(() => api.http.get('/metrics'))];
  console.log(`with ${QUEUED_JOBS} jobs queued: a recovery pass ${pass} ms, /metrics ${scrape} ms`);
  await storage.close();
  await Promise.all([api.stop(), redis?.stop()]);
}
