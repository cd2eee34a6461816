// Waiting, for a job of any kind.
import type * as api from '@crosshatch/contract';
import { CrosshatchError, type Transport } from './transport.js';

export interface WaitOptions<Job = api.Fit> {
  signal?: AbortSignal;
  /** Called with the job about once a second. */
  onProgress?: (job: Job) => void;
}

type AnyJob = api.Job & { result: unknown };
export type Succeeded<Job extends AnyJob> = Job & { result: NonNullable<Job['result']> };

export async function waitForJob<Job extends AnyJob>(
  transport: Transport,
  path: string,
  id: string,
  { onProgress, signal }: WaitOptions<Job>,
): Promise<Job> {
  for (;;) {
    const job = await transport.json<Job>('GET', `${path}/${encodeURIComponent(id)}`, {
      headers: { prefer: `wait=${onProgress ? 1 : 25}` },
      signal,
      jobId: id,
    });
    onProgress?.(job);
    if (job.finishedAt !== null) return job;
  }
}

export async function runJob<Job extends AnyJob>(
  transport: Transport,
  { path, name }: { path: string; name: string },
  body: object,
  options: WaitOptions<Job>,
): Promise<Succeeded<Job>> {
  options.signal?.throwIfAborted();
  // Not abortable, since only the answer tells which job to cancel.
  const { id } = await transport.json<Job>('POST', path, { body });
  const job = await waitForJob(transport, path, id, options).catch(async (error: unknown) => {
    if (options.signal?.aborted) await transport.json('POST', `${path}/${id}/cancel`).catch(() => undefined);
    throw error;
  });
  if (job.result) return job as Succeeded<Job>;
  const detail = `The ${name} was canceled.`;
  throw new CrosshatchError(
    job.error ?? { type: 'about:blank', title: 'Conflict', status: 409, code: 'job_canceled', detail },
    id,
  );
}
