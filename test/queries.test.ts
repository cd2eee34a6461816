import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { startProcess } from '../tools/harness/service.js';
import { MODEL, ROWS } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

inEachMode((mode) => {
  const service = useService(mode);
  let fit;
  const ask = (kind, body) => service.http.post(`/v1/fits/${fit.id}/${kind}`, body);
  const effectsOf = async (query) => (await service.http.get(`/v1/fits/${fit.id}/effects/${query}`)).body.items;

  beforeAll(async () => {
    const data = ROWS.map((row) => ({ ...row, user: row.user === '0.0' ? '9007199254740993001' : row.user }));
    fit = await service.http.fit({ data, model: MODEL, sampler: { seed: 1, draws: 100 } });
  });

  test('a prediction is the sum of the effects, alone or among 20,000 rows', async () => {
    const row = { user: '0.1', item: '0.2' };
    const { body } = await ask('predictions', { rows: [row, { item: '0.2' }] });
    const [[user], [item]] = [await effectsOf('user?level=0.1'), await effectsOf('item?level=0.2')];
    expect(body.predictions[0].mean).toBeCloseTo(fit.result.parameters[0].mean + user.mean + item.mean, 6);
    expect(body).toMatchObject({ fit: fit.id, predictions: [{ newLevels: [] }, { newLevels: ['user'] }] });

    const { predictions } = (await ask('predictions', { rows: Array(20_000).fill(row) })).body;
    expect([predictions.length, predictions.at(-1)]).toEqual([20_000, body.predictions[0]]);
  });

  test.each([
    [false, { draws: 10 }],
    [true, {}],
  ])('every answer says that converged is %s', async (converged, sampler) => {
    const { id, dataset } = await service.http.fit({ data: ROWS, model: MODEL, sampler: { seed: 1, ...sampler } });
    const send = (method, path, body) => service.http.send(method, `/v1/fits/${id}/${path}`, body);
    const answers = await Promise.all([
      send('POST', 'predictions', { rows: [{}] }),
      send('POST', 'predictions', { rows: Array(2000).fill({}) }),
      send('POST', 'rankings', { factor: 'item' }),
      send('POST', 'comparisons', { factor: 'item', levels: ['0.1', '0.2'] }),
      send('POST', 'evaluations', { dataset }),
      send('GET', 'replications'),
    ]);
    for (const { body } of answers) expect(body).toMatchObject({ fit: id, converged });
    for (const { headers } of [...answers, await send('GET', 'effects/item'), await send('GET', 'draws')])
      expect(headers.get('crosshatch-converged')).toBe(String(converged));
  });

  test('a 19-digit id stays whole', async () => {
    const { body } = await ask(
      'predictions',
      '{"rows": [{"user": 9007199254740993001, "item": "0.2"}, {"user": 9007199254740993002, "item": "0.2"}]}',
    );
    expect(body.predictions.map(({ newLevels }) => newLevels)).toEqual([[], ['user']]);
  });

  test('faults are named alike in small and large requests', async () => {
    for (const count of [1, 20_000]) {
      const answer = await ask('predictions', { rows: [...Array(count).fill({ user: 1 }), { user: [1] }] });
      expectProblem(answer, 422, 'invalid_request');
      expect(answer.body.errors[0].pointer).toBe(`/rows/${count}`);
    }
    expectProblem(await ask('predictions', { rows: [], intervals: 0.5 }), 422, 'invalid_request', /"intervals"/);
    expectProblem(await ask('rankings', { factor: 'items' }), 422, 'unknown_factor', /Did you mean "item"/);
  });

  test('a ranking leaves out what the user has seen, and what is excluded', async () => {
    const seen = new Set(ROWS.filter(({ user }) => user === '0.20').map(({ item }) => item));
    const [excluded, ...expected] = (await effectsOf('item?sort=-mean'))
      .map(({ level }) => level)
      .filter((level) => !seen.has(level));
    const request = { factor: 'item', context: { user: '0.20' }, excludeSeen: true, exclude: [excluded] };
    const manyCandidates = Array(2000)
      .fill([...seen, excluded, ...expected])
      .flat();
    for (const candidates of [undefined, manyCandidates])
      expect((await ask('rankings', { ...request, candidates })).body.items.map(({ level }) => level)).toEqual(
        expected,
      );
    expect((await ask('rankings', { ...request, context: { user: 'new' }, limit: 99 })).body.items).toHaveLength(11);

    const { body } = await ask('rankings', { factor: 'item', strategy: 'thompson' });
    expect((await ask('rankings', { factor: 'item', strategy: 'thompson', seed: body.seed })).body).toEqual(body);
  });

  test('comparisons, league tables and search agree with the effects', async () => {
    const items = await effectsOf('item?sort=-mean&ranks=true');
    const [best, worst] = [items[0], items.at(-1)];
    const { body } = await ask('comparisons', { factor: 'item', levels: [best.level, worst.level] });
    expect(body.differences).toMatchObject([
      { first: best.level, mean: expect.closeTo(best.mean - worst.mean, 6), probabilityPositive: 1 },
    ]);
    expect(body.levels.map(({ probabilityBest }) => probabilityBest)).toEqual([1, 0]);
    expect([best.rankQ5, worst.rankQ95]).toEqual([1, 12]);
    expect((await effectsOf('item?search=.1')).map(({ level }) => level)).toEqual(['0.1', '0.10', '0.11']);
    expect((await effectsOf('item?search=.11')).map(({ level }) => level)).toEqual(['0.11']);
    expect(await effectsOf('item?search=.1&sort=-mean&ranks=true')).toEqual(
      items.filter(({ level }) => level.includes('.1')),
    );
  });

  test('an evaluation scores the rows of a dataset, and a replication those of the fit', async () => {
    const rows = ROWS.slice(100, 150);
    const dataset = await service.http.upload([...rows, { user: 'u', item: 'i', y: null }]);
    const { predictions } = (await ask('predictions', { rows })).body;
    const mae = rows.reduce((total, { y }, row) => total + Math.abs(y - predictions[row].mean), 0) / 50;
    expectProblem(await ask('evaluations?interval=0.5', { dataset: dataset.id }), 422, 'invalid_request', /interval/);
    expect((await ask('evaluations', { dataset: dataset.id })).body).toMatchObject({
      mae: expect.closeTo(mae, 10),
      rowsUsed: 50,
      rowsDropped: 1,
    });
    expectProblem(
      await ask('evaluations', { dataset: (await service.http.upload([{ y: 1, user: 2 }])).id }),
      422,
      'unknown_column',
      /"item"/,
    );
    expect((await service.http.get(`/v1/fits/${fit.id}/replications`)).body.rowsUsed).toBe(400);
  });

  test('a deleted fit stops being served by every process', async () => {
    const other =
      mode === 'redis'
        ? await startProcess('api', { ...service.environment, CROSSHATCH_CACHE_BYTES: '1000' })
        : service.processes[0];
    if (mode === 'redis') onTestFinished(() => other.stop('SIGKILL'));
    const statuses = () =>
      Promise.all(
        [service, other].map(
          async ({ http }) => (await http.post(`/v1/fits/${fit.id}/predictions`, { rows: [{}] })).status,
        ),
      );
    expect(await statuses()).toEqual([200, 200]);
    await service.http.send('DELETE', `/v1/fits/${fit.id}`);
    expect(await statuses()).toEqual([404, 404]);
  });
});
