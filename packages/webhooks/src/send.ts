// One attempt to deliver a message, signed as Standard Webhooks specifies.
import { randomBytes } from 'node:crypto';
import type { LookupAddress, LookupOptions } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import type { LookupFunction } from 'node:net';
import { Webhook } from 'standardwebhooks';
import type { Destinations } from './destinations.js';

interface Message {
  id: string;
  url: string;
  secret: string;
  body: string;
}

export interface Outcome {
  /** Null if no answer came. */
  status: number | null;
  error: string | null;
  /** From the `Retry-After` of a refusal. */
  retryAfterSeconds?: number;
}

const TIMEOUT_MILLISECONDS = 15_000;
const REFUSED = 'The address is private, loopback or link-local, and the operator has not allowed it.';

export function newSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

const lookups = new Map<string, Promise<LookupAddress[]>>();

/** Node has few threads for look-ups, so a name whose server hangs must not take more than one. */
function sharedLookup(hostname: string, options: LookupOptions): Promise<LookupAddress[]> {
  const found =
    lookups.get(hostname) ?? lookup(hostname, { ...options, all: true }).finally(() => lookups.delete(hostname));
  lookups.set(hostname, found);
  return found;
}

/** The socket gets only addresses that passed the check, so a name cannot change between the check and the connection. */
function checkedLookup(destinations: Destinations): LookupFunction {
  return (hostname, options, done) =>
    void sharedLookup(hostname, options).then(
      (found) => {
        const addresses = found.filter(({ address }) => destinations.allows(address));
        const [first] = addresses;
        if (!first) done(new Error(REFUSED), '');
        else if (options.all) done(null, addresses);
        else done(null, first.address, first.family);
      },
      (error: Error) => done(error, ''),
    );
}

function outcomeOf({ statusCode: status = 0, headers }: IncomingMessage): Outcome {
  if (status >= 200 && status < 300) return { status, error: null };
  const asked = headers['retry-after'] ?? '';
  // A date is read by the receiver's own clock.
  const seconds = Number(asked) || (Date.parse(asked) - (Date.parse(headers.date ?? '') || Date.now())) / 1000;
  return { status, error: `The receiver answered ${status}.`, ...(seconds > 0 && { retryAfterSeconds: seconds }) };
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
      response.destroy();
      resolve(outcomeOf(response));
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
