import { summariseDraws } from '@crosshatch/sampler-core';
import { beforeAll, expect, test } from 'vitest';
import { COLUMNS, MODEL } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

const JSON_ONLY = { accept: 'application/json' };
const AWKWARD = ['=SUM(A1)', '-1', '@x', 'a,"b"]', '__proto__', 'é\nnext', 'x;=1'];

inEachMode((mode) => {
  const service = useService(mode);
  let fit;
  const get = (path, headers) => service.http.get(`/v1/fits/${fit.id}/${path}`, headers);

  beforeAll(async () => {
    const labels = [...new Set(COLUMNS.item)];
    const item = COLUMNS.item.map((label) => AWKWARD[labels.indexOf(label)] ?? label);
    fit = await service.http.fit({ data: { ...COLUMNS, item }, model: MODEL, sampler: { seed: 1, draws: 500 } });
  });

  test('effects are sorted, paged and filtered', async () => {
    const { items, nextCursor } = (await get('effects/user?sort=-mean')).body;
    expect(nextCursor).toBeNull();
    expect(items).toHaveLength(fit.result.terms[0].levels);
    expect(items).toEqual(items.toSorted((left, right) => right.mean - left.mean));
    expect(items.reduce((total, { count }) => total + count, 0)).toBe(400);

    const first = (await get('effects/user?sort=-mean&limit=30')).body;
    const second = (await get(`effects/user?sort=-mean&limit=30&cursor=${first.nextCursor}`)).body;
    expect([...first.items, ...second.items]).toEqual(items);
    expect(
      (await get(`effects/user?sort=-mean&level=${items[7].level}&level=${items[2].level}&level=none`)).body.items,
    ).toEqual([items[2], items[7]]);
    expectProblem(await get('effects/usr'), 404, 'unknown_factor', /Did you mean "user"/);
    expectProblem(await get('effects/user?sort=size'), 422, 'invalid_request');
  });

  test('labels stay text: whole in JSON, and never a formula in CSV', async () => {
    expect((await get('effects/item')).body.items.map(({ level }) => level)).toEqual(expect.arrayContaining(AWKWARD));
    const { headers, body } = await get('effects/item', { accept: 'text/csv' });
    expect(headers.get('content-type')).toMatch(/^text\/csv/);
    expect(body).toMatch(/^level,coefficient,count,mean,sd,q5,q95,essBulk,rhat\n/);
    for (const cell of ["'=SUM(A1)", '-1', "'@x", '"a,""b""]"', '"x;=1"'])
      expect(body).toContain(`\n${cell},Intercept,`);
  });

  test('the draws are those that the result summarises', async () => {
    const { body } = await get('draws', JSON_ONLY);
    for (const { name, mean, essBulk } of fit.result.parameters) {
      const summary = summariseDraws(
        [1, 2, 3, 4].map((chain) => Float64Array.from(body[name].filter((_, row) => body['.chain'][row] === chain))),
      );
      expect(summary.mean).toBeCloseTo(mean, 10);
      expect(summary.essBulk / essBulk).toBeCloseTo(1, 3);
    }
    const lines = (await get('draws')).body.trimEnd().split('\n');
    expect(lines[0]).toBe('.chain,.iteration,.draw,b_Intercept,sd_user__Intercept,sd_item__Intercept,sigma');
    expect(lines[502].split(',').map(Number)).toEqual([
      2,
      2,
      502,
      ...fit.result.parameters.map(({ name }) => body[name][501]),
    ]);
  });

  test('levels are selected by name, alone or all at once', async () => {
    const all = (await get('draws?variables=r_item', JSON_ONLY)).body;
    for (const { level, mean } of (await get('effects/item')).body.items) {
      const name = `r_item[${level},Intercept]`;
      const { body } = await get(`draws?variables=${encodeURIComponent(name)}`, JSON_ONLY);
      expect(body[name]).toEqual(all[name]);
      expect(body[name].reduce((total, value) => total + value) / 2000).toBeCloseTo(mean, 5);
    }
    const { body } = await get('draws?variables=sigma,r_user[0.1,Intercept]&variables=b_Intercept', JSON_ONLY);
    expect(Object.keys(body).slice(3)).toEqual(['sigma', 'r_user[0.1,Intercept]', 'b_Intercept']);
    expectProblem(await get('draws?variables=sigme'), 422, 'unknown_variable', /Did you mean "sigma"/);
  });

  test('thinned levels come with the parameters of the same iterations', async () => {
    const long = await service.http.fit({
      data: COLUMNS,
      model: MODEL,
      sampler: { seed: 1, chains: 8, draws: 12_000 },
    });
    const draws = async (variables) =>
      (await service.http.get(`/v1/fits/${long.id}/draws?variables=${variables}`, JSON_ONLY)).body;
    const [all, joint] = [await draws('sigma'), await draws('sigma,r_user[0.1,Intercept]')];
    expect(joint['.iteration'].slice(0, 3)).toEqual([1, 3, 5]);
    expect(joint.sigma).toEqual(joint['.draw'].map((draw) => all.sigma[draw - 1]));
  });

  test('a deleted fit is no longer served', async () => {
    await service.http.send('DELETE', `/v1/fits/${fit.id}`);
    expectProblem(await get('effects/user'), 404, 'not_found');
  });
});
