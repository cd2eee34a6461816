import { createHmac } from 'node:crypto';
import { expect, test } from 'vitest';
import { startReceiver } from '../../../test/support/receiver.js';
import { Destinations, newSecret, sendWebhook } from '../dist/index.js';

const [PUBLIC_ONLY, WITH_LOOPBACK] = [new Destinations([]), new Destinations(['127.0.0.0/8'])];
const message = (url) => ({ id: 'msg_1', url, secret: newSecret(), body: '{"é":1}' });

// These only classify text. Nothing is connected to.
test.each(
  [
    [
      '127.0.0.1',
      '10.1.2.3',
      '172.16.0.1',
      '192.168.1.1',
      '169.254.1.1',
      '100.64.0.1',
      '0.0.0.0',
      '224.0.0.1',
      '255.255.255.255',
    ],
    [
      '::1',
      '::',
      'fe80::1',
      'fd00::1',
      '::ffff:127.0.0.1',
      '::ffff:a00:1',
      '::7f00:1',
      '64:ff9b::a00:1',
      '2002:a00:1::',
      'text',
    ],
  ].flat(),
)('%s is not public', (address) => expect(PUBLIC_ONLY.allows(address)).toBe(false));

test('public addresses and allowed networks pass', () => {
  for (const address of ['93.184.216.34', '2606:2800:220:1::1']) expect(PUBLIC_ONLY.allows(address)).toBe(true);
  expect(['127.0.0.9', '::ffff:127.0.0.1', '10.0.0.1'].map((address) => WITH_LOOPBACK.allows(address))).toEqual([
    true,
    true,
    false,
  ]);
});

test('a URL is refused however its address is spelled', () => {
  for (const host of ['localhost', 'app.localhost', '127.1', '2130706433', '0x7f.0.0.1', '[::1]', 'user@127.0.0.1']) {
    expect(PUBLIC_ONLY.refuses(new URL(`http://${host}/`))).toBe(true);
  }
  expect(PUBLIC_ONLY.refuses(new URL('https://example.com/'))).toBe(false);
});

test('a message is signed as Standard Webhooks specifies', async () => {
  const { url, requests } = await startReceiver();
  const sent = message(url);
  expect(await sendWebhook(sent, WITH_LOOPBACK)).toEqual({ status: 204, error: null });
  const [{ headers, body }] = requests;
  const signature = createHmac('sha256', Buffer.from(sent.secret.slice(6), 'base64'))
    .update(`msg_1.${headers['webhook-timestamp']}.${body}`)
    .digest('base64');
  expect([body, headers['webhook-id'], headers['webhook-signature']]).toEqual([sent.body, 'msg_1', `v1,${signature}`]);
});

test('the address that a name resolves to is checked before connecting', async () => {
  const { url, requests } = await startReceiver();
  const byName = message(url.replace('127.0.0.1', 'localhost'));
  // Allowing another loopback address gets the name past the check of its text.
  const passesText = Object.assign(new Destinations(['127.0.0.2/32']), { refuses: () => false });
  for (const [sent, destinations] of [
    [message(url), PUBLIC_ONLY],
    [byName, passesText],
  ]) {
    expect(await sendWebhook(sent, destinations)).toEqual({
      status: null,
      error: expect.stringMatching(/not allowed/),
    });
  }
  expect(requests).toEqual([]);
  expect((await sendWebhook(byName, WITH_LOOPBACK)).status).toBe(204);
});

test('a redirect is a failure, and is not followed', async () => {
  const { url, requests } = await startReceiver([307], { location: '/elsewhere' });
  expect(await sendWebhook(message(url), WITH_LOOPBACK)).toMatchObject({ status: 307, error: expect.any(String) });
  expect(requests.map(({ path }) => path)).toEqual(['/hook']);
});
