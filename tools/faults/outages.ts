// Storage that goes away or fills up, and uploads that break off.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dataset, Page, Problem } from '@crosshatch/contract';
import { eventually, temporaryDirectory } from '../harness/processes.js';
import { DURABLE } from '../harness/redis.js';
import { deploy, withService, type Deployment, type Mode } from '../harness/service.js';
import { simulateColumns, TWO_FACTORS } from '../harness/simulate.js';
import { audit, requestFor, underLoad, type Finding } from './load.js';

export function redisRestarts(times: number): Promise<Finding> {
  return withService(deploy('redis', {}, DURABLE), async (service) => {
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
  const { result } = await service.http.fit({ dataset: last, model: TWO_FACTORS, sampler: { draws: 10 } });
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

export function redisIsFull(): Promise<Finding> {
  return withService(deploy('redis', {}, ['--maxmemory', '8mb', '--maxmemory-policy', 'noeviction']), (service) =>
    fillUp(service, async (uploaded) => {
      for (const id of uploaded) await service.http.send('DELETE', `/v1/datasets/${id}`);
    }),
  );
}

/** A limit on the size of the process's files stands in for the disk, so that no privilege is needed. */
export function diskIsFull(): Promise<Finding> {
  return withService(deploy('embedded'), (service) => {
    const limit = (bytes: string): unknown =>
      spawnSync('prlimit', ['--pid', String(service.processes[0]?.child.pid), `--fsize=${bytes}:`]);
    limit('4000000');
    return fillUp(service, () => Promise.resolve(limit('unlimited')));
  });
}

export function uploadBreaksOff(mode: Mode): Promise<Finding> {
  const scratch = temporaryDirectory();
  return withService(deploy(mode, { TMPDIR: scratch }), async ({ http }) => {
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
