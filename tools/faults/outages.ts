// Storage that goes away or fills up, uploads that break off, and memory over time.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dataset, Fit, Page, Problem } from '@crosshatch/contract';
import { WAIT } from '../harness/http.js';
import { temporaryDirectory, usageOf } from '../harness/processes.js';
import { DURABLE } from '../harness/redis.js';
import { deploy, startProcess, type Deployment, type Mode } from '../harness/service.js';
import { simulateColumns } from '../harness/simulate.js';
import { withService } from './crashes.js';
import { audit, DATA, eventually, MODEL, requestFor, underLoad, type Finding } from './load.js';

export async function redisRestarts(times: number): Promise<Finding> {
  return withService(await deploy('redis', {}, DURABLE), async (service) => {
    const { http, redis } = service;
    let [unclear, slowest] = [0, 0];
    const accepted = await underLoad(service, async () => {
      for (let round = 0; round < times; round++) {
        await sleep(1500);
        await redis?.stop('SIGKILL');
        for (const path of ['/readyz', '/v1/fits']) {
          const startedAt = performance.now();
          const { status, headers } = await http.get(path);
          slowest = Math.max(slowest, performance.now() - startedAt);
          unclear += Number(status !== 503 || !headers.has('retry-after'));
        }
        await sleep(1000);
        await redis?.restart();
        unclear += Number(!(await eventually(10, async () => (await http.get('/readyz')).status === 200)));
      }
    });
    const { lost, detail } = await audit(service, accepted);
    return { lost: lost + unclear + Number(slowest > 1000), detail: `${detail}; 503 within ${slowest.toFixed(0)} ms` };
  });
}

/** Uploads until storage refuses. The refusal must be clear, what was stored must be readable, and making room must help. */
async function fillUp(service: Deployment, makeRoom: (uploaded: string[]) => Promise<unknown>): Promise<Finding> {
  const { id } = await service.http.fit(requestFor(0));
  const file = simulateColumns({ rows: 20_000, users: 500, items: 100, seed: 2 });
  const uploaded: string[] = [];
  let refusal: Problem | undefined;
  while (!refusal && uploaded.length < 500) {
    const { status, body } = await service.http.post<Dataset & Problem>('/v1/datasets', file);
    if (status === 201) uploaded.push(body.id);
    else refusal = body;
  }
  const isReadable = (await service.http.post(`/v1/fits/${id}/predictions`, { rows: [{}] })).status === 200;
  const listed = (await service.http.get<Page<Dataset>>('/v1/datasets?limit=1000')).body.items.length;
  const last = uploaded.pop();
  await makeRoom(uploaded);
  const { result } = await service.http.fit({ dataset: last, model: MODEL, sampler: { draws: 10 } });
  const faults = [
    refusal?.code !== 'storage_full',
    !isReadable,
    listed !== uploaded.length + 2,
    result.rowsUsed !== 20_000,
  ];
  return {
    lost: faults.filter(Boolean).length,
    detail: `${refusal?.status} ${refusal?.code} after ${uploaded.length + 1} uploads`,
  };
}

export async function redisIsFull(): Promise<Finding> {
  return withService(await deploy('redis', {}, ['--maxmemory', '8mb', '--maxmemory-policy', 'noeviction']), (service) =>
    fillUp(service, async (uploaded) => {
      for (const id of uploaded) await service.http.send('DELETE', `/v1/datasets/${id}`);
    }),
  );
}

/** A limit on the size of the process's files stands in for the disk, so that no privilege is needed. */
export async function diskIsFull(): Promise<Finding> {
  return withService(await deploy('embedded'), (service) => {
    const limit = (bytes: string): unknown =>
      spawnSync('prlimit', ['--pid', String(service.processes[0]?.child.pid), `--fsize=${bytes}:`]);
    limit('4000000');
    return fillUp(service, () => Promise.resolve(limit('unlimited')));
  });
}

export async function uploadBreaksOff(mode: Mode): Promise<Finding> {
  const scratch = temporaryDirectory();
  return withService(await deploy(mode, { TMPDIR: scratch }), async ({ http }) => {
    const upload = request(`${http.url}/v1/datasets`, { method: 'POST' }).on('error', () => undefined);
    upload.write(`y,g\n${'1,a\n2,b\n'.repeat(100_000)}`);
    const hasBegun = await eventually(10, () => readdirSync(scratch).length > 0);
    upload.destroy();
    const isCleared = await eventually(10, () => readdirSync(scratch).length === 0);
    const stored = (await http.get<Page<Dataset>>('/v1/datasets')).body.items.length;
    return {
      lost: Number(!hasBegun) + Number(!isCleared) + stored,
      detail: `${stored} datasets and ${readdirSync(scratch).length} files left`,
    };
  });
}

export async function secondProcess(): Promise<Finding> {
  return withService(await deploy('embedded'), async (service) => {
    const detail = await startProcess('serve', service.environment).then(
      (second) => second.stop().then(() => 'it started'),
      (error: Error) => error.message,
    );
    const isRefused = detail.includes('is in use');
    return { lost: Number(!isRefused), detail: isRefused ? 'refused' : detail };
  });
}

/** Compares the last quarter of the fits with the second, since heaps and compiled code grow during the first. */
export async function memoryOverFits(mode: Mode, fits: number): Promise<Finding> {
  return withService(await deploy(mode), async ({ http, processes }) => {
    const least = [0, 1, 2, 3].map(() => Infinity);
    for (let index = 0; index < fits; index++) {
      const { body } = await http.post<Fit>(
        '/v1/fits',
        { data: DATA, model: MODEL, sampler: { draws: 50, warmup: 20 } },
        WAIT,
      );
      await http.send('DELETE', `/v1/fits/${body.id}`);
      const quarter = Math.floor((4 * index) / fits);
      least[quarter] = Math.min(
        least[quarter] ?? Infinity,
        processes.reduce((total, running) => total + usageOf(running).residentBytes, 0) / 2 ** 20,
      );
    }
    return {
      lost: Number((least[3] ?? 0) > 1.15 * (least[1] ?? 0)),
      detail: `resident MiB in each quarter: ${least.map(Math.round).join(', ')}`,
    };
  });
}
