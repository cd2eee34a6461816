// Puts an upload in a scratch folder, so that a slow client holds no thread and a reader can go back in the file.
import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { invalid, ProblemError } from '@crosshatch/contract';
import type { FastifyRequest } from 'fastify';

export interface Spooled {
  path: string;
  /** Of the file's bytes, which a multipart boundary does not change. Only a request with an idempotency key has one. */
  hash: string;
}

function tooLarge(maxBytes: number): ProblemError {
  return new ProblemError(
    413,
    'payload_too_large',
    `An upload may have ${maxBytes} bytes. Send the table in parts, each extending the one before.`,
  );
}

async function spool(
  { headers }: FastifyRequest,
  source: Readable,
  directory: string,
  maxBytes: number,
): Promise<Spooled> {
  const path = join(directory, 'upload');
  const hash = 'idempotency-key' in headers ? createHash('sha256') : null;
  async function* measured(): AsyncGenerator<Buffer> {
    let bytes = 0;
    // The connection must outlive a refusal, to carry it.
    for await (const chunk of source.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((bytes += chunk.length) > maxBytes) throw tooLarge(maxBytes);
      hash?.update(chunk);
      yield chunk;
    }
  }
  await pipeline(measured, createWriteStream(path, { highWaterMark: 2 ** 20 }));
  return { path, hash: hash?.digest('hex') ?? '' };
}

async function spoolOnlyFile(request: FastifyRequest, directory: string, maxBytes: number): Promise<Spooled> {
  const refusal = invalid(
    'invalid_request',
    'A multipart upload has exactly one part, the file. Options go in the query.',
  );
  let spooled: Spooled | undefined;
  try {
    for await (const part of request.parts({ limits: { fileSize: Infinity } })) {
      if (spooled || part.type !== 'file') throw refusal;
      spooled = await spool(request, part.file, directory, maxBytes);
    }
  } catch (error) {
    if (error instanceof ProblemError || (error instanceof Error && 'syscall' in error)) throw error;
    throw new ProblemError(400, 'bad_request', `The multipart body is malformed: ${(error as Error).message}`);
  }
  if (!spooled) throw refusal;
  return spooled;
}

export function spoolUpload(request: FastifyRequest, directory: string, maxBytes: number): Promise<Spooled> {
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
  return request.isMultipart()
    ? spoolOnlyFile(request, directory, maxBytes)
    : spool(request, request.raw, directory, maxBytes);
}
