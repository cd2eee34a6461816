import { fit as fitInThread, tableFromColumns } from '@crosshatch/sampler-core';
import { expect, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { MODEL, ROWS } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

const SAMPLER = { seed: 1, warmup: 50, draws: 100 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);

inEachMode((mode) => {
  const service = useService(mode);

  async function define(name, rows, model, promotion) {
    const { http } = service;
    const path = `/v1/models/${name}`;
    const dataset = (await http.upload(rows)).id;
    await http.put(
      path,
      { dataset, model, sampler: SAMPLER, promotion: { requireConverged: false, ...promotion } },
      WAIT,
    );
    return {
      post: (route, body) => http.post(`${path}/${route}`, body, WAIT),
      versions: async () => (await http.get(`${path}/versions`)).body.items,
    };
  }

  test('a stored fit supplies attributes, and its effects add up to totals', async () => {
    const data = ROWS.map((row) => {
      const item = Number(row.item.slice(2));
      return { ...row, shop: `s${item % 4}`, price: 1.5 * item, y: row.y + 3 * (item % 4) };
    });
    const model = { formula: 'y ~ price + (1 | user) + (1 | shop) + (1 | item)' };
    const { id } = await service.http.fit({ data, model, sampler: SAMPLER });
    const ask = async (route, body) => (await service.http.post(`/v1/fits/${id}/${route}`, body)).body;
    const effects = async (query) => (await service.http.get(`/v1/fits/${id}/effects/${query}`)).body;

    const { predictions, filled } = await ask('predictions', {
      rows: [{ item: '0.5' }, { item: '0.5', shop: 's1', price: 7.5 }],
      groups: ['shop', 'item'],
    });
    expect([predictions[0], filled]).toEqual([predictions[1], ['shop', 'price']]);
    const { items } = await ask('rankings', { factor: 'item', context: { shop: 's1' } });
    expect(items.map(({ level }) => level).sort()).toEqual(['0.1', '0.5', '0.9']);
    const dataset = await service.http.upload(ROWS.slice(0, 20));
    expect(await ask('evaluations', { dataset: dataset.id })).toMatchObject({ filled, rowsWithNewLevels: 0 });

    const [own, shop, total] = await Promise.all(
      ['item?level=0.5', 'shop?level=s1', 'item?level=0.5&total=true'].map(effects),
    );
    expect(total.items[0].mean).toBeCloseTo(own.items[0].mean + shop.items[0].mean, 5);
    expect([own, shop, total].map(codes)).toEqual([['own_effects', 'adjusted_effects'], [], ['adjusted_effects']]);
    const byTotal = (await effects('item?sort=-mean&total=true')).items.map(({ mean }) => mean);
    expect(byTotal).toEqual(byTotal.toSorted((left, right) => right - left));
    expect(codes(await effects('shop?level=s9'))).toEqual(['unknown_level']);
    const refused = await service.http.post(`/v1/fits/${id}/predictions`, { rows: [], groups: ['item', 'shp'] });
    expect(refused.body.errors).toMatchObject([{ pointer: '/groups/1' }]);
  });

  test('every answer that is on the scale of a transformed response says so', async () => {
    const { http } = service;
    const data = ROWS.map((row) => ({ ...row, y: Math.exp(row.y) }));
    const model = { formula: 'log(y) ~ (1 | user) + (1 | item)' };
    const { id, dataset } = await http.fit({ data, model, sampler: SAMPLER });
    const get = async (route, headers) => http.get(`/v1/fits/${id}/${route}`, headers);
    const ask = async (route, body) => (await http.post(`/v1/fits/${id}/${route}`, body)).body;
    const run = async (route, body) => (await http.post(`/v1/${route}`, body, WAIT)).body.result;
    const history = [{ item: '0.1', y: 20 }];
    const answers = {
      effects: (await get('effects/item')).body,
      replications: (await get('replications')).body,
      predictions: await ask('predictions', { rows: [{}] }),
      rankings: await ask('rankings', { factor: 'item' }),
      withHistory: await ask('rankings', { factor: 'item', context: { user: 'new' }, history }),
      comparisons: await ask('comparisons', { factor: 'item', levels: ['0.1', '0.2'] }),
      means: await ask('means', {}),
      evaluations: await ask('evaluations', { dataset }),
      batch: await run('batch-rankings', { fit: id, for: 'user', factor: 'item' }),
      crossValidation: await run('cross-validations', { fits: [id] }),
    };
    expect(Object.keys(answers).filter((name) => !codes(answers[name]).includes('transformed_response'))).toEqual([]);
    const { headers } = await get('effects/item', { accept: 'text/csv' });
    expect(headers.get('crosshatch-warnings')).toBe('transformed_response');
  });

  test('the checks are those of the library', async () => {
    const { result } = await service.http.fit({ data: ROWS, model: MODEL, sampler: SAMPLER });
    const columns = Object.fromEntries(['user', 'item', 'y'].map((name) => [name, ROWS.map((row) => row[name])]));
    expect(result.checks).toEqual((await fitInThread(tableFromColumns(columns), MODEL, SAMPLER)).result.checks);
    expect(result.checks.map(({ passed }) => passed)).toEqual([true, true]);
  });

  test.each([true, false])(
    'with requireChecks %s, an outlier holds a refit back, or its answers warn',
    async (requireChecks) => {
      const model = await define(`checked-${requireChecks}`, ROWS, MODEL, { requireChecks });
      await model.post('observations', [{ ...ROWS[0], y: 999 }]);
      await model.post('refits');
      const reason = requireChecks ? expect.stringContaining('row 401 (y is 999)') : null;
      expect(await model.versions()).toMatchObject([
        { failedChecks: ['outliers'], promoted: !requireChecks, reason },
        { failedChecks: [], promoted: true },
      ]);
      const { body } = await model.post('predictions', { rows: [{}] });
      expect(codes(body)).toEqual(requireChecks ? [] : ['failed_checks']);
    },
  );

  test('an observation is refused, or else the refit succeeds', async () => {
    const rows = ROWS.map((row, index) => ({ ...row, arm: 'abc'[index % 3], site: 'ns'[index % 2] }));
    const model = await define('cells', rows, { formula: 'y ~ arm * site + (1 | user)' });
    const add = (...changes) =>
      model.post(
        'observations',
        changes.map((change) => ({ ...rows[0], ...change })),
      );
    expectProblem(await add({ arm: 'd', site: 'w' }), 422, 'collinear_covariate', /none was added.*sitew/);
    expectProblem(
      await add(...Array.from({ length: 200 }, (_, arm) => ({ arm: `new${arm}` }))),
      422,
      'too_many_labels',
    );
    expect((await add({ arm: 'd' })).body).toMatchObject({ added: 1, rows: 401 });
    expect(codes((await model.post('refits')).body.result)).toContain('empty_cell');
    const asked = await model.post('predictions', {
      rows: [
        { arm: 'd', site: 'n' },
        { arm: 'd', site: 's' },
      ],
    });
    expectProblem(asked, 422, 'empty_cell', /Row 2 has arm "d" with site "s"/);

    const votes = ROWS.slice(0, 60).map((row, index) => ({ ...row, y: index % 3 ? 'yes' : 'no' }));
    const poll = await define('poll', votes, { formula: 'y ~ (1 | item)', family: 'bernoulli' });
    expectProblem(
      await poll.post('observations', [{ ...votes[0], y: 'maybe' }]),
      422,
      'response_out_of_range',
      /maybe/,
    );
    expect((await poll.post('observations', [votes[0]])).body).toMatchObject({ added: 1 });
  });
});
