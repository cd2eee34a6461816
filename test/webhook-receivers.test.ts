// Receivers that fail, hang, ask for a pause, or have gone.
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { COLUMNS, MODEL } from './support/data.js';
import { inEachMode, useService } from './support/modes.js';
import { LOOPBACK, startReceiver, startServer } from './support/receiver.js';

const sampler = { warmup: 0, draws: 8, chains: 2 };

inEachMode((mode) => {
  const service = useService(mode, LOOPBACK);
  const fitFor = async (url) => (await service.http.fit({ data: COLUMNS, model: MODEL, sampler, webhook: { url } })).id;
  const deliveriesOf = async (path) => (await service.http.get(`/v1/${path}/deliveries`)).body.items;
  const deliveryOf = async (id) => (await deliveriesOf(`fits/${id}`))[0];

  test("a fit's webhook is retried under one id until it arrives", async () => {
    const receiver = await startReceiver([500]);
    const fit = await service.http.fit({ data: COLUMNS, model: MODEL, webhook: { url: receiver.url } });
    await expect
      .poll(() => deliveriesOf(`fits/${fit.id}`), { timeout: 20_000 })
      .toMatchObject([{ type: 'fit.succeeded', status: 'succeeded', attempts: [{ status: 500 }, { status: 204 }] }]);
    const [first, second] = receiver.requests;
    expect(second.headers['webhook-id']).toBe(first.headers['webhook-id']);
    expect(new Webhook(fit.webhook.secret).verify(second.body, second.headers).data).toMatchObject({
      id: fit.id,
      converged: true,
    });
    expect((await service.http.get(`/v1/fits/${fit.id}`)).body.webhook).toEqual({ url: receiver.url });
  });

  test('a receiver that hangs gets a share of the attempts, and another on its server is served meanwhile', async () => {
    let [hanging, hangingWhenServed] = [0, null];
    const origin = await startServer((request, response) => {
      if (request.url === '/hangs') return (hanging++, response.on('close', () => hanging--));
      hangingWhenServed = hanging;
      response.end();
    });
    await Promise.all(Array.from({ length: 33 }, () => fitFor(`${origin}/hangs`)));
    await fitFor(`${origin}/healthy`);
    await expect.poll(() => hangingWhenServed).not.toBeNull();
    expect(hangingWhenServed).toBeLessThanOrEqual(8);
  });

  test.each([
    [429, () => '600'],
    [503, () => new Date(Date.now() + 600_000).toUTCString()],
  ])('the Retry-After of a %i holds back every message to that URL', async (status, retryAfter) => {
    const { url, requests } = await startReceiver([status], { 'retry-after': retryAfter() });
    const isHeldBack = async (id) => Date.parse((await deliveryOf(id)).nextAttemptAt) > Date.now() + 400_000;
    const first = await fitFor(url);
    await expect.poll(() => isHeldBack(first)).toBe(true);
    const second = await fitFor(url);
    await expect.poll(() => isHeldBack(second)).toBe(true);
    expect([requests.length, await deliveryOf(second)]).toMatchObject([1, { status: 'pending', attempts: [] }]);

    await fitFor(`${url}/beside`);
    await expect.poll(() => requests.length).toBe(2);
  });

  test('a 410 stops later messages to that URL, until a model is put with it', async () => {
    const { url, requests } = await startReceiver([410]);
    const statuses = async () => (await deliveriesOf('models/gone')).map(({ status }) => status);
    const definition = { dataset: (await service.http.upload(COLUMNS)).id, model: MODEL, sampler, webhook: { url } };
    await service.http.put('/v1/models/gone', definition);
    await expect.poll(statuses).toEqual(['failed']);

    await service.http.post('/v1/models/gone/refits');
    await expect.poll(statuses).toEqual(['failed', 'failed']);
    const fit = await fitFor(url);
    await expect
      .poll(() => deliveryOf(fit))
      .toMatchObject({ status: 'failed', attempts: [{ status: null, error: expect.stringMatching(/Not sent.*410/) }] });
    expect(requests).toHaveLength(1);

    await service.http.put('/v1/models/gone', definition);
    await service.http.post('/v1/models/gone/refits');
    await expect.poll(statuses).toEqual(['succeeded', 'failed', 'failed']);
  });
});
