import { request } from 'node:http';
import { expect, test } from 'vitest';
import { ENDLESS, MODEL, ROWS, toCsv } from '../../../test/support/data.js';
import { useService } from '../../../test/support/modes.js';
import { LOOPBACK, startReceiver, startServer } from '../../../test/support/receiver.js';
import { Crosshatch, CrosshatchError } from '../dist/index.js';

const service = useService('embedded', LOOPBACK);
const client = () => new Crosshatch(service.http.url);

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

test('it uploads, fits with progress, pages and predicts', async () => {
  const dataset = await client().upload(new Blob([toCsv(ROWS)]));
  const statuses = [];
  const { id, result } = await client().fit(
    { dataset: dataset.id, model: MODEL },
    { onProgress: ({ status }) => statuses.push(status) },
  );
  expect([result.converged, statuses.at(-1)]).toEqual([true, 'succeeded']);
  const fit = client().useFit(id);
  expect(await collect(client().all((page) => fit.effects('user', { ...page, limit: 7 })))).toEqual(
    (await fit.effects('user')).items,
  );
  expect((await fit.predict({ rows: [{ user: '0.1' }] })).predictions[0].newLevels).toEqual(['item']);
});

test('it compares levels, and follows a batch from its start to its deletion', async () => {
  const { id: fit } = await client().fit({ data: ROWS, model: MODEL, sampler: { draws: 50 } });
  const comparison = { factor: 'item', levels: ['0.1', '0.2'] };
  expect(await client().useFit(fit).compare(comparison)).toEqual(
    (await service.http.post(`/v1/fits/${fit}/comparisons`, comparison)).body,
  );

  const { id } = await client().startBatchRanking({ fit, for: 'user', factor: 'item' });
  const ended = await client().waitForBatchRanking(id);
  expect(ended.status).toBe('succeeded');
  expect(await client().getBatchRanking(id)).toEqual(ended);
  await expect(client().cancelBatchRanking(id)).rejects.toThrow(/nothing to cancel/);
  await client().deleteBatchRanking(id);
  await expect(client().getBatchRanking(id)).rejects.toMatchObject({ status: 404 });
});

test('it follows a mixing analysis from its start to its deletion', async () => {
  const api = client();
  const request = { data: ROWS, model: MODEL };
  const { id, result } = await api.analyseMixing(request);
  expect(result.collapsed.mixingTime).toBeLessThan(result.gibbs.mixingTime);

  const again = await api.waitForMixingAnalysis((await api.startMixingAnalysis(request)).id);
  expect([again.result, await api.getMixingAnalysis(again.id)]).toEqual([result, again]);
  await expect(api.cancelMixingAnalysis(id)).rejects.toThrow(/nothing to cancel/);
  await api.deleteMixingAnalysis(id);
  expect((await api.listMixingAnalyses()).items).toEqual([again]);
});

test("it lists the deliveries of a fit's webhook and of a model's", async () => {
  const [api, { url }] = [client(), await startReceiver()];
  const { id: dataset } = await api.upload(ROWS);
  const request = { dataset, model: MODEL, sampler: { draws: 10 }, webhook: { url } };
  const { id } = await api.fit(request);
  await api.putModel('hooked', request);
  const delivered = (type) => ({ items: [{ type, status: 'succeeded', attempts: [{ status: 204 }] }] });
  await expect.poll(() => api.listFitDeliveries(id)).toMatchObject(delivered('fit.succeeded'));
  await expect.poll(() => api.listModelDeliveries('hooked')).toMatchObject(delivered('model.not_promoted'));
  await expect(api.listVersions('hooked', { cursor: 'next' })).rejects.toThrow(/cursor is not one/);
});

test('a refusal is a typed error', async () => {
  const error = await client()
    .fit({ data: ROWS, model: { formula: 'y ~ (1 | usr)' } })
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CrosshatchError);
  expect(error).toMatchObject({
    status: 422,
    code: 'unknown_column',
    problem: { errors: [{ pointer: '/model/formula' }] },
  });
});

test('aborting a fit cancels it', async () => {
  const controller = new AbortController();
  await expect(
    client().fit(ENDLESS, { signal: controller.signal, onProgress: () => controller.abort() }),
  ).rejects.toThrow(/abort/i);
  expect((await client().listFits({ limit: 1 })).items[0].status).toBe('canceled');
});

test('a request whose answer is lost is repeated, and takes effect once', async () => {
  let requests = 0;
  const proxy = await startServer((incoming, outgoing) => {
    const turn = ++requests;
    if (turn === 2) return outgoing.writeHead(503, { 'retry-after': '0' }).end();
    const forwarded = request(
      service.http.url + incoming.url,
      { method: incoming.method, headers: incoming.headers },
      (answer) =>
        turn === 1 ? outgoing.destroy() : answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(forwarded);
  });

  const before = (await client().listDatasets()).items;
  const dataset = await new Crosshatch(proxy).upload(ROWS);
  expect([requests, (await client().listDatasets()).items]).toEqual([3, [dataset, ...before]]);
});

test('it keeps a named model, and deletes what it made', async () => {
  const api = client();
  const { id: dataset } = await api.upload(ROWS);
  await api.putModel('ratings', { dataset, model: MODEL });
  await expect.poll(async () => (await api.getModel('ratings')).currentFit).toBeTruthy();
  const { currentFit } = await api.getModel('ratings');
  const request = { rows: [{ user: ROWS[0].user, item: ROWS[0].item }] };
  expect(await api.useModel('ratings').predict(request)).toEqual(await api.useFit(currentFit).predict(request));
  expect(await api.addObservations('ratings', ROWS.slice(0, 3))).toMatchObject({ added: 3 });
  await api.deleteModel('ratings');
  await expect(api.getModel('ratings')).rejects.toMatchObject({ status: 404 });

  const { id } = await api.fit({ dataset, model: MODEL });
  await api.deleteFit(id);
  await expect(api.useFit(id).predict(request)).rejects.toMatchObject({ status: 404 });
});
