// One attempt to deliver a message, signed as Standard Webhooks specifies.
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { LookupFunction } from 'node:net';
import { Webhook } from 'standardwebhooks';
import type { Destinations } from './destinations.js';

export interface Message {
  id: string;
  url: string;
  secret: string;
  body: string;
}

export interface Outcome {
  /** Null if no answer came. */
  status: number | null;
  error: string | null;
}

const TIMEOUT_MILLISECONDS = 15_000;
const REFUSED = 'The address is private, loopback or link-local, and the operator has not allowed it.';

export function newSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

/** The socket gets only addresses that passed the check, so a name cannot change between the check and the connection. */
function checkedLookup(destinations: Destinations): LookupFunction {
  return (hostname, options, done) =>
    lookup(hostname, { ...options, all: true }, (error, found) => {
      const addresses = error ? [] : found.filter(({ address }) => destinations.allows(address));
      const [first] = addresses;
      if (!first) done(error ?? new Error(REFUSED), '');
      else if (options.all) done(null, addresses);
      else done(null, first.address, first.family);
    });
}

/** Never rejects, and follows no redirect. */
export function sendWebhook({ id, url, secret, body }: Message, destinations: Destinations): Promise<Outcome> {
  const target = new URL(url);
  if (destinations.refuses(target)) return Promise.resolve({ status: null, error: REFUSED });
  return new Promise<Outcome>((resolve) => {
    const now = new Date();
    const headers = {
      'content-type': 'application/json',
      'user-agent': 'Crosshatch',
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
      'webhook-signature': new Webhook(secret).sign(id, now, body),
    };
    const options = {
      method: 'POST',
      headers,
      agent: false,
      lookup: checkedLookup(destinations),
      signal: AbortSignal.timeout(TIMEOUT_MILLISECONDS),
    };
    (target.protocol === 'https:' ? httpsRequest : httpRequest)(target, options, (response) => {
      const status = response.statusCode ?? 0;
      response.destroy();
      resolve({ status, error: status >= 200 && status < 300 ? null : `The receiver answered ${status}.` });
    })
      .on('error', ({ name, message }) =>
        resolve({
          status: null,
          error: name === 'AbortError' ? 'The receiver did not answer in time.' : message || 'The connection failed.',
        }),
      )
      .end(body);
  }).catch((error: Error) => ({ status: null, error: error.message }));
}
