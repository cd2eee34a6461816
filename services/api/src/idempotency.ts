import { createHash } from 'node:crypto';
import type { Idempotency } from '@crosshatch/storage';
import type { FastifyRequest } from 'fastify';

function hash(...parts: (string | Buffer)[]): string {
  return parts.reduce((sum, part) => sum.update(part).update('\0'), createHash('sha256')).digest('hex');
}

/** A key belongs to one path, and to the `owner` there, since a name can be used again. `content` stands for the body. */
export function idempotencyOf(
  { headers, url }: FastifyRequest,
  content: string | Buffer,
  owner = '',
): Idempotency | null {
  const key = headers['idempotency-key'];
  return typeof key === 'string'
    ? { id: hash(url.split('?')[0] ?? '', owner, key), fingerprint: hash(url, content) }
    : null;
}
