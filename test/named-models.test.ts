import { setTimeout as sleep } from 'node:timers/promises';
import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { startProcess } from '../tools/harness/service.js';
import { MODEL, ROWS, toCsv } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { expectProblem } from './support/problems.js';
import { LOOPBACK, startReceiver } from './support/receiver.js';

const SOON = { timeout: 20_000, interval: 50 };
const EVERY_SECOND = { cron: '* * * * * *', timezone: 'Europe/Zurich' };
const STAR = ROWS.slice(0, 30).map(({ user, y }) => ({ user, item: 'star', y: y + 8 }));

inEachMode((mode) => {
  const service = useService(mode, LOOPBACK);

  async function define(name, options = {}, rows = ROWS) {
    const definition = { dataset: (await service.http.upload(rows)).id, model: MODEL, ...options };
    const path = `/v1/models/${name}`;
    const { status, body } = await service.http.put(path, definition, WAIT);
    expect({ status, body }).toMatchObject({ status: 201 });
    return {
      path,
      definition,
      created: body,
      read: async () => (await service.http.get(path)).body,
      versions: async () => (await service.http.get(`${path}/versions`)).body.items,
      add: (observations, headers) => service.http.post(`${path}/observations`, observations, headers),
      refit: async (headers = WAIT) => (await service.http.post(`${path}/refits`, undefined, headers)).body,
    };
  }

  test('rows are appended, the schedule fires once, a signed webhook comes, and predictions change without a failed request', async () => {
    if (mode === 'redis') {
      const second = await startProcess('worker', service.environment);
      onTestFinished(() => second.stop());
    }
    const receiver = await startReceiver();
    const model = await define('nightly', { schedule: EVERY_SECOND, keepVersions: 1, webhook: { url: receiver.url } });
    const answers = [];
    const predicting = (async () => {
      while (answers.length < 20_000 && answers.at(-1)?.body.predictions?.[0].newLevels.length !== 0) {
        answers.push(await service.http.post(`${model.path}/predictions`, { rows: [{ user: '0.1', item: 'star' }] }));
      }
    })();

    await expect.poll(async () => (await model.read()).lastSkippedAt, SOON).not.toBeNull();
    expect((await model.add(STAR)).body).toMatchObject({ added: 30, rows: 430 });
    await predicting;
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200]));
    expect(answers.at(-1).body.predictions[0].mean - answers[0].body.predictions[0].mean).toBeGreaterThan(5);

    await expect.poll(() => receiver.requests.length, SOON).toBe(2);
    const { body, headers } = receiver.requests[1];
    const { currentFit, webhook } = await model.read();
    expect(new Webhook(model.created.webhook.secret).verify(body, headers)).toMatchObject({
      type: 'model.promoted',
      data: { name: 'nightly', currentFit, version: 2 },
    });
    expect(webhook).toEqual({ url: receiver.url });

    await sleep(1500);
    const versions = await model.versions();
    expect(versions).toMatchObject([
      { version: 2, trigger: 'schedule', current: true, fit: currentFit },
      { version: 1, current: false },
    ]);
    expect((await service.http.get(`/v1/datasets/${versions[0].dataset}`)).body.rows).toBe(430);
    expect((await service.http.get(`/v1/fits/${currentFit}`)).body).toMatchObject({
      namedModel: 'nightly',
      startedFrom: versions[1].fit,
      result: { converged: true },
    });
    expect((await service.http.get(`${model.path}/deliveries`)).body.items.map(({ status }) => status)).toEqual([
      'succeeded',
      'succeeded',
    ]);
    await service.http.send('DELETE', model.path);
  });

  test.each([
    ['dollars', (y) => `$${y}`, '€5', '$7'],
    ['percentages', (y) => `${y}%`, '0.12', '12%'],
    ['fractions', (y) => y / 100, '12%', '0.12'],
  ])('rows in another unit are not added to %s', async (name, spell, other, same) => {
    const { http } = service;
    const rowsOf = (...cells) => cells.map((y, row) => ({ ...ROWS[row], y }));
    const model = await define(name, {}, rowsOf(...ROWS.map((_, row) => spell(1 + (row % 7)))));
    expectProblem(await model.add(rowsOf(other)), 422, 'mixed_units', /row 1 holds .* but row 401 holds/);
    expect((await model.add(rowsOf(same, '3'))).body.rows).toBe(402);

    const { id: dataset } = await http.upload(rowsOf(other), `?extends=${model.definition.dataset}`);
    expectProblem(await http.post('/v1/fits', { dataset, model: MODEL }), 422, 'mixed_units');
  });

  test('after rows with a decimal comma, 1.234 is not taken for a fraction unless its file or request says so', async () => {
    const file = (...cells) => toCsv(cells.map((y, row) => ({ user: row % 45, item: row % 12, y: `"${y}"` })));
    const model = await define('commas', {}, file(...ROWS.map(({ y }) => y.toFixed(2).replace('.', ','))));
    expect((await model.add(file('7'))).body.rows).toBe(401);
    expectProblem(await model.add(file('1.234')), 422, 'ambiguous_number', /decimal=point or decimal=comma/);
    expect((await model.add(file('1,234'))).body.warnings).toMatchObject([{ code: 'decimal_comma' }]);
    for (const rows of [file('1.234', '0.5'), [{ ...ROWS[0], y: 1.234 }]])
      expect((await model.add(rows)).body.warnings).toEqual([]);
    expect((await service.http.post(`${model.path}/observations?decimal=point`, file('1.234'))).body.rows).toBe(406);
  });

  test('observations are added once, survive the same PUT, and are refused if they would spoil a refit', async () => {
    const model = await define('observed');
    const answers = await Promise.all(['a', 'a', 'b'].map((key) => model.add(toCsv(STAR), { 'idempotency-key': key })));
    expect(answers[1]).toMatchObject({ status: 201, body: answers[0].body });
    expectProblem(await model.add([{ user: 1, item: 1, y: 'good' }]), 422, 'not_numeric', /row 1/);
    expectProblem(await model.add([{ user: 1, y: 1 }]), 422, 'columns_differ');
    expect((await service.http.put(model.path, model.definition)).body).toMatchObject({
      rows: 460,
      lastRefit: { version: 1 },
    });
    expect((await model.refit()).result.rowsUsed).toBe(460);
  });

  test('a refit that does not pass leaves the old version serving, and says why', async () => {
    const model = await define('guarded');
    const { currentFit } = model.created;
    const redefine = async (change) =>
      (await service.http.put(model.path, { ...model.definition, ...change }, WAIT)).body;
    expect(await redefine({ sampler: { draws: 10 } })).toMatchObject({
      currentFit,
      lastRefit: { converged: false, promoted: false, reason: expect.stringMatching(/did not converge/) },
    });
    expect(await redefine({ promotion: { minRows: 500 } })).toMatchObject({
      currentFit,
      lastRefit: { converged: true, reason: expect.stringMatching(/400 rows/) },
    });
    const exact = await service.http.upload(
      ROWS.map(({ user, item }) => ({ user, item, y: Number(user) + 3 * Number(item) })),
    );
    expect(await redefine({ dataset: exact.id, sampler: { maxSeconds: 1 } })).toMatchObject({
      currentFit,
      lastRefit: { status: 'failed', converged: null, error: { status: 422 } },
    });
    expect((await service.http.get(`${model.path}/effects/item`)).headers.get('crosshatch-fit')).toBe(currentFit);
    expect((await service.http.get('/metrics')).body).toContain(
      'crosshatch_model_last_refit_failed{model="guarded"} 1',
    );
  });

  test('a pinned version stays current and never expires, while others do', async () => {
    const model = await define('pinned', { keepVersions: 2 });
    const first = model.created.currentFit;
    const second = await model.refit();
    expect((await service.http.put(`${model.path}/current`, { version: 1 })).body).toMatchObject({
      currentFit: first,
      pinned: true,
    });
    await model.refit();
    await model.refit();
    expect((await model.versions()).map(({ version, current }) => [version, current])).toEqual([
      [4, false],
      [3, false],
      [1, true],
    ]);
    expectProblem(await service.http.get(`/v1/fits/${second.id}`), 404, 'not_found');
    expectProblem(await service.http.put(`${model.path}/current`, { fit: second.id }), 422, 'unknown_version');
    expectProblem(await service.http.send('DELETE', `/v1/fits/${first}`), 409, 'fit_in_use');

    await service.http.put(`${model.path}/current`, { pinned: false });
    expect((await model.refit()).id).toBe((await model.read()).currentFit);
    await service.http.send('DELETE', model.path);
    expectProblem(await service.http.get(`/v1/fits/${first}`), 404, 'not_found');
    expect((await service.http.get(`/v1/datasets/${model.definition.dataset}`)).status).toBe(200);
  });

  test('refits of one model never overlap', async () => {
    const model = await define('busy');
    await service.http.put(model.path, { ...model.definition, sampler: { chains: 2, warmup: 20_000 } });
    const running = await model.refit({});
    expect((await model.versions())[0].fit).toBe(running.id);
    await model.add(STAR);
    const next = await model.refit();
    expect(next.result.rowsUsed).toBe(430);
    expect(next.startedAt >= (await service.http.get(`/v1/fits/${running.id}`)).body.finishedAt).toBe(true);
  });

  test('a window keeps the last days, as a dataset of its own', async () => {
    const dated = (rows, daysAgo) =>
      rows.map((row, index) => ({ ...row, at: new Date(Date.now() - daysAgo(index) * 86_400_000).toISOString() }));
    const model = await define(
      'recent',
      { window: { column: 'at', days: 7 } },
      dated(ROWS, (index) => (index % 4 ? 6 : 8)),
    );
    await model.add(dated(STAR, (index) => (index < 20 ? 0 : 30)));
    const { dataset, result } = await model.refit();
    expect([result.rowsUsed, (await model.versions())[0].dataset]).toEqual([320, dataset]);
    expect((await service.http.fit({ dataset, model: MODEL })).result.rowsUsed).toBe(320);
    expectProblem(await model.add([{ ...STAR[0], at: 'yesterday' }]), 422, 'not_a_time');
  });

  test('a wrong definition is refused', async () => {
    const dataset = (await service.http.upload(ROWS)).id;
    const put = (change, name = 'wrong') =>
      service.http.put(`/v1/models/${name}`, { dataset, model: MODEL, ...change });
    expectProblem(await put({ schedule: { cron: '61 * * * *' } }), 422, 'invalid_schedule');
    expectProblem(
      await put({ schedule: { cron: '0 2 * * *', timezone: 'Mars/Olympus' } }),
      422,
      'invalid_schedule',
      /time zone/,
    );
    expectProblem(await put({ window: { column: 'when', days: 1 } }), 422, 'unknown_column');
    expectProblem(await put({ webhook: { url: 'http://[::1]:1/' } }), 422, 'webhook_not_allowed');
    expectProblem(await put({}, 'a%20b'), 422, 'invalid_request');
    expectProblem(await service.http.get('/v1/models/wrong'), 404, 'not_found');
    const { body } = await put({ schedule: { cron: '30 2 * * *', timezone: 'Asia/Kolkata' } }, 'right');
    expect(body.nextRunAt).toMatch(/T21:00:00/);
  });

  test('runs that were missed while the service was down are caught up once', async () => {
    const model = await define('missed');
    await model.add(STAR);
    // The schedule names two seconds that pass during the downtime, and then none for a minute.
    const seconds = [2, 3].map((ahead) => (new Date().getSeconds() + ahead) % 60);
    await service.http.put(model.path, { ...model.definition, schedule: { cron: `${seconds} * * * * *` } });
    await service.restart(-1, 'SIGKILL', () => sleep(3500));
    await expect
      .poll(model.versions, SOON)
      .toMatchObject([{ version: 2, trigger: 'schedule', current: true }, { version: 1 }]);
    expect(Date.parse((await model.read()).nextRunAt) - Date.now()).toBeGreaterThan(20_000);
  });
});
