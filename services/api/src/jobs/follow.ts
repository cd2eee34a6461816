// Follows a job for a client, by a long poll or by server-sent events.
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasEnded, notFound, problemOf, type Job } from '@crosshatch/contract';
import type { FastifyReply } from 'fastify';
import type { Context } from '../context.js';

const MAX_WAIT_SECONDS = 3600;
const HEARTBEAT_MILLISECONDS = 15_000;
const OUTAGE_POLL_MILLISECONDS = 1000;
/** The id of a stream's last message, which an `EventSource` sends back when it reconnects. */
const LAST_EVENT_ID = 'end';

/** Aborts when the answer is sent, the client leaves or the server closes. */
function whileConnected({ closing }: Context, reply: FastifyReply): AbortController {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  closing.addEventListener('abort', abort, { signal: controller.signal });
  reply.raw.once('close', abort);
  if (closing.aborted || reply.raw.destroyed) abort();
  return controller;
}

/** The job once it has ended, or after the seconds that `Prefer: wait` allows (RFC 7240). */
export async function awaitJob(context: Context, reply: FastifyReply, job: Job): Promise<Job> {
  const preference = /(?:^|,)\s*wait\s*=\s*"?(\d+)/i.exec(String(reply.request.headers.prefer));
  let latest = job;
  if (preference && !hasEnded(job)) {
    const controller = whileConnected(context, reply);
    const timer = setTimeout(() => controller.abort(), 1000 * Math.min(Number(preference[1]), MAX_WAIT_SECONDS));
    try {
      for await (const record of context.storage.jobs.watch(job.id, controller.signal)) {
        if (!record) throw notFound('job', job.id);
        if (hasEnded((latest = record.job))) break;
      }
    } catch (error) {
      // A job that was just accepted must be acknowledged, even if storage has gone away since.
      if (reply.request.method === 'GET') throw error;
    } finally {
      clearTimeout(timer);
    }
  }
  if (preference) reply.header('preference-applied', `wait=${Math.min(Number(preference[1]), MAX_WAIT_SECONDS)}`);
  if (!hasEnded(latest)) reply.header('retry-after', 1);
  return latest;
}

/** Answers a request that started a job: 202, or 200 if the client waited and the job has ended. */
export async function acknowledge(context: Context, reply: FastifyReply, path: string, started: Job): Promise<Job> {
  const job = await awaitJob(context, reply.header('location', `${path}/${started.id}`), started);
  reply.code(hasEnded(job) && reply.hasHeader('preference-applied') ? 200 : 202);
  return job;
}

/** While storage is away, yields the job as it last was. An `EventSource` whose reconnection got a 503 would give up. */
async function* watchThroughOutages({ storage }: Context, job: Job, signal: AbortSignal): AsyncGenerator<Job> {
  for (let latest = job; !signal.aborted;) {
    try {
      for await (const record of storage.jobs.watch(job.id, signal)) {
        if (!record) return;
        yield (latest = record.job);
      }
    } catch (error) {
      if (problemOf(error)?.code !== 'storage_unavailable') throw error;
      yield latest;
      await sleep(OUTAGE_POLL_MILLISECONDS);
    }
  }
}

/** One message with the whole job for each change. The stream ends with the job, and 204 stops a client that returns. */
export function sendEvents(context: Context, reply: FastifyReply, job: Job): FastifyReply {
  reply.header('cache-control', 'no-store');
  if (hasEnded(job) && reply.request.headers['last-event-id'] === LAST_EVENT_ID) return reply.code(204).send();
  const { signal } = whileConnected(context, reply);
  async function* events(): AsyncGenerator<string> {
    let previous = '';
    let sentAt = 0;
    for await (const latest of watchThroughOutages(context, job, signal)) {
      const data = JSON.stringify(latest);
      if (hasEnded(latest)) {
        yield `data: ${data}\nid: ${LAST_EVENT_ID}\n\n`;
        return;
      }
      if (data === previous && Date.now() - sentAt < HEARTBEAT_MILLISECONDS) continue;
      yield data === previous ? ':\n\n' : `data: ${data}\n\n`;
      [previous, sentAt] = [data, Date.now()];
    }
  }
  return reply
    .headers({ 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' })
    .send(Readable.from(events()));
}
