import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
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
