import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { zip } from '../packages/tables/test/writers.js';
import { COLUMNS, MODEL, numbersOf, ROWS, toCsv } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';

inEachMode((mode) => {
  const service = useService(mode, { CROSSHATCH_MAX_UPLOAD_BYTES: '200000' });
  const fitOf = async (dataset) =>
    numbersOf((await service.http.fit({ dataset: dataset.id, model: MODEL, sampler: { seed: 1, draws: 40 } })).result);
  const listed = async () => (await service.http.get('/v1/datasets?limit=1000')).body.items.map(({ id }) => id);

  test('an upload is described, read back, listed and deleted', async () => {
    const { status, headers, body } = await service.http.post('/v1/datasets', 'id,y\n007,1.5\n7,\nx,2\n', {
      'content-type': 'text/csv',
    });
    expect(status).toBe(201);
    expect(body).toMatchObject({ id: expect.stringMatching(/^ds_/), rows: 3, warnings: [] });
    expect(body.columns).toEqual([
      { name: 'id', type: 'text', distinct: 3, missing: 0 },
      { name: 'y', type: 'number', distinct: 2, missing: 1 },
    ]);
    expect((await service.http.get(headers.get('location'))).body).toEqual(body);
    expect(await listed()).toContain(body.id);
    expect((await service.http.send('DELETE', `/v1/datasets/${body.id}`)).status).toBe(204);
    expectProblem(await service.http.get(`/v1/datasets/${body.id}`), 404, 'not_found');
    expectProblem(await service.http.send('DELETE', `/v1/datasets/${body.id}`), 404, 'not_found');
  });

  test('every way to send a table gives the same fit', async () => {
    const form = new FormData();
    form.set('file', new Blob([toCsv(ROWS)]), 'ratings.csv');
    const asCurl = await service.http.post('/v1/datasets', toCsv(ROWS), {
      'content-type': 'application/x-www-form-urlencoded',
    });
    const expected = await fitOf(asCurl.body);
    for (const file of [ROWS, COLUMNS, form, gzipSync(toCsv(ROWS))])
      expect(await fitOf(await service.http.upload(file))).toEqual(expected);
    const inline = await service.http.fit({ data: ROWS, model: MODEL, sampler: { seed: 1, draws: 40 } });
    expect(numbersOf(inline.result)).toEqual(expected);
  });

  test('an extended dataset is the whole table, and outlives the one it extends', async () => {
    const whole = await service.http.upload(ROWS);
    const first = await service.http.upload(toCsv(ROWS.slice(0, 150)));
    const rest = ROWS.slice(150).map(({ y, item, user }) => ({ y, item, user }));
    const extended = await service.http.upload(rest, `?extends=${first.id}`);
    expect(extended).toMatchObject({ rows: 400, columns: whole.columns, extends: first.id });
    expect((await service.http.get(`/v1/datasets/${first.id}`)).body).toEqual(first);
    await service.http.send('DELETE', `/v1/datasets/${first.id}`);
    expect(await fitOf(extended)).toEqual(await fitOf(whole));
    expectProblem(
      await service.http.post(`/v1/datasets?extends=${whole.id}`, 'user,z\n1,2\n'),
      422,
      'columns_differ',
      /lack "item", "y" and also have "z"/,
    );
    expectProblem(await service.http.post(`/v1/datasets?extends=${first.id}`, ROWS), 422, 'unknown_dataset');
  });

  test('options name the columns, the delimiter and the table', async () => {
    const lines = ROWS.map(({ user, item, y }) => `${user}  ${item} ${y}\n`).join('');
    const archive = zip({ 'ratings.dat': lines, 'users.dat': 'a b\n' });
    expectProblem(
      await service.http.post('/v1/datasets', archive),
      422,
      'ambiguous_table',
      /"ratings.dat", "users.dat"/,
    );
    const dataset = await service.http.upload(archive, '?table=ratings.dat&columns=user,item,y&delimiter=space');
    expect(await fitOf(dataset)).toEqual(await fitOf(await service.http.upload(toCsv(ROWS))));
  });

  test('added rows and questions find a column and a level under any spelling', async () => {
    const rows = ROWS.map((row, index) => ({
      ...row,
      user: 100_000 * (1 + (index % 9)),
      paid: index % 4 ? 'TRUE' : 'FALSE',
    }));
    const first = await service.http.upload(toCsv(rows));
    const added = `USER,Item,Y,Paid\n1e+05,${rows[0].item},3,True\n200000.0,${rows[0].item},4,false\n`;
    const whole = await service.http.upload(added, `?extends=${first.id}`);
    expect(whole.columns.map(({ name, distinct }) => name !== 'y' && [name, distinct])).toEqual(
      first.columns.map(({ name, distinct }) => name !== 'y' && [name, distinct]),
    );
    expect(whole.warnings.map(({ code }) => code)).toEqual(['column_matched', 'labels_merged', 'labels_merged']);

    const model = { formula: 'y ~ paid + (1 | user)' };
    const { id, result } = await service.http.fit({ dataset: whole.id, model, sampler: { seed: 1, draws: 40 } });
    expect([result.terms[0].levels, result.parameters[1].name]).toEqual([9, 'b_paidTRUE']);
    const ask = async (route, request) => (await service.http.post(`/v1/fits/${id}/${route}`, request)).body;
    const { predictions } = await ask('predictions', {
      rows: [
        { user: 300_000, paid: 'TRUE' },
        { USER: '3e+05', paid: true },
      ],
    });
    expect(predictions[1]).toEqual({ ...predictions[0], newLevels: [] });
    const { items } = await ask('rankings', {
      factor: 'user',
      context: { paid: true },
      candidates: [100_000, '1e+05', '200000.0'],
      exclude: ['2e+05'],
    });
    expect(items.map(({ level }) => level)).toEqual(['100000']);
  });

  test('a column that cannot be read stops only the models that use it', async () => {
    const dataset = await service.http.upload(ROWS.map((row) => ({ ...row, tags: ['new'] })));
    expect(dataset.columns.at(-1)).toMatchObject({ name: 'tags', unreadable: expect.stringMatching(/a list/) });
    expect(await fitOf(dataset)).toEqual(await fitOf(await service.http.upload(ROWS)));
    const asking = await service.http.post('/v1/fits', { dataset: dataset.id, model: { formula: 'y ~ (1 | tags)' } });
    expectProblem(asking, 422, 'nested_column', /"tags".*row 1/);

    const definition = { dataset: dataset.id, model: MODEL, sampler: { draws: 40 } };
    await service.http.send('PUT', '/v1/models/tagged', definition, { prefer: 'wait=60' });
    const observe = (row) => service.http.post('/v1/models/tagged/observations', [{ ...ROWS[0], ...row }]);
    expect((await observe({})).body).toMatchObject({ added: 1, rows: 401 });
    expectProblem(await observe({ user: { id: 1 } }), 422, 'nested_column', /"user"/);
  });

  test('pages cover the list once, newest first', async () => {
    const all = await listed();
    const paged = [];
    for (let query = ''; query !== null;) {
      const { body } = await service.http.get(`/v1/datasets?limit=2${query}`);
      paged.push(...body.items.map(({ id }) => id));
      query = body.nextCursor && `&cursor=${body.nextCursor}`;
    }
    expect(all.length).toBeGreaterThan(4);
    expect(paged).toEqual(all.toSorted().reverse());
  });

  test('an Idempotency-Key stores once, even when its requests race', async () => {
    const before = await listed();
    const answers = await Promise.all(
      [1, 2, 3].map(() => service.http.post('/v1/datasets', ROWS, { 'idempotency-key': 'k' })),
    );
    expect(answers.map(({ status, body }) => [status, body])).toEqual(Array(3).fill([201, answers[0].body]));
    expect(await listed()).toHaveLength(before.length + 1);
    expectProblem(
      await service.http.post('/v1/datasets', COLUMNS, { 'idempotency-key': 'k' }),
      422,
      'idempotency_key_reused',
    );
  });

  test('a refused upload names its cause and stores nothing', async () => {
    const before = await listed();
    expectProblem(await service.http.post('/v1/datasets', 'a,b\n1,2\n3\n'), 422, 'ragged_row', /Line 3/);
    expectProblem(await service.http.post('/v1/datasets'), 422, 'no_usable_rows');
    expectProblem(await service.http.post('/v1/datasets?delimeter=;', 'a\n1\n'), 422, 'invalid_request', /delimeter/);
    expectProblem(await service.http.post('/v1/datasets', new FormData()), 422, 'invalid_request', /one part/);
    expectProblem(await service.http.post('/v1/datasets', 'a,b\n'.repeat(51_000)), 413, 'payload_too_large');
    expectProblem(
      await service.http.post('/v1/datasets', gzipSync('a,b\n'.repeat(51_000))),
      413,
      'payload_too_large',
      /Decompressed/,
    );
    expect(await listed()).toEqual(before);
  });
});
