// Who may do what: keys, or without them this machine alone; CORS; and the rate of requests.
import { createHash, timingSafeEqual } from 'node:crypto';
import { ProblemError } from '@crosshatch/contract';
import cors from '@fastify/cors';
import rateLimit from '@fastify/rate-limit';
import type { FastifyRequest } from 'fastify';
import type { AccessSettings, App } from '../context.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** By default GET and HEAD read, and all else writes. */
    access?: 'public' | 'read';
  }
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

function digest(key: string): Buffer {
  return createHash('sha256').update(key).digest();
}

/** A page on another site can make a browser send requests to this machine, directly or by a name that points here. */
function refuseForeigners(
  { hostname, headers }: FastifyRequest,
  corsOrigins: readonly string[],
): ProblemError | undefined {
  if (!isLoopback(hostname)) {
    return new ProblemError(
      403,
      'foreign_host',
      'Without API keys this service answers only to localhost. To serve other names, set CROSSHATCH_API_KEYS.',
    );
  }
  const { origin, host } = headers;
  if (origin === undefined || origin === `http://${host}` || corsOrigins.includes(origin)) return undefined;
  return new ProblemError(
    403,
    'foreign_origin',
    'Requests from that web page are refused. To allow it, add its origin to CROSSHATCH_CORS_ORIGINS.',
  );
}

export async function controlAccess(
  app: App,
  { keys, readOnlyKeys, corsOrigins, requestsPerSecond }: AccessSettings,
): Promise<void> {
  const digests = [...keys, ...readOnlyKeys].map(digest);
  /** The index of the request's key, or −1. Every key is compared, so the time taken tells nothing. */
  const keyOf = ({ headers }: FastifyRequest): number => {
    if (digests.length === 0) return -1;
    const given = digest(/^Bearer +(\S+) *$/i.exec(headers.authorization ?? '')?.[1] ?? '');
    return digests.map((known) => timingSafeEqual(known, given)).indexOf(true);
  };

  function refusal(request: FastifyRequest): ProblemError | undefined {
    if (digests.length === 0) return refuseForeigners(request, corsOrigins);
    const { access = request.method === 'GET' || request.method === 'HEAD' ? 'read' : 'write' } =
      request.routeOptions.config;
    if (access === 'public') return undefined;
    const key = keyOf(request);
    if (key < 0) return new ProblemError(401, 'unauthorized', 'Send a valid API key, as "Authorization: Bearer KEY".');
    return access === 'write' && key >= keys.length
      ? new ProblemError(403, 'read_only_key', 'This key may read and query, but not change anything.')
      : undefined;
  }

  // First, so that a preflight needs no key and a browser may read a refusal.
  if (corsOrigins.length) {
    await app.register(cors, {
      origin: [...corsOrigins],
      methods: ['GET', 'POST', 'PUT', 'DELETE'],
      exposedHeaders: [
        'location',
        'retry-after',
        'next-cursor',
        'crosshatch-fit',
        'crosshatch-converged',
        'crosshatch-warnings',
        'preference-applied',
      ],
      maxAge: 600,
    });
  }
  app.addHook('onRequest', (request, _reply, done) => done(refusal(request)));
  const noHeaders = { 'x-ratelimit-limit': false, 'x-ratelimit-remaining': false, 'x-ratelimit-reset': false };
  await app.register(rateLimit, {
    max: requestsPerSecond,
    timeWindow: 1000,
    addHeadersOnExceeding: noHeaders,
    keyGenerator: (request) => keyOf(request) + 1 || request.ip,
    errorResponseBuilder: () =>
      new ProblemError(
        429,
        'rate_limited',
        `One client may send ${requestsPerSecond} requests a second. Try again shortly.`,
      ),
  });
}
