// Processes that die, or are told to stop.
import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Fit } from '@crosshatch/contract';
import { seededRandom } from '@crosshatch/sampler-core/simulate';
import { eventually, usageOf } from '../harness/processes.js';
import { deploy, startProcess, withService, type Mode, type Process } from '../harness/service.js';
import { audit, DATA, ENDLESS, underLoad, type Finding } from './load.js';

/** In Redis mode the API and the worker take turns. */
export function killedAtRandom(mode: Mode, signal: NodeJS.Signals, times: number): Promise<Finding> {
  const random = seededRandom(times);
  return withService(
    deploy(mode, {
      CROSSHATCH_DRAIN_SECONDS: '0.05',
      CROSSHATCH_MAX_ATTEMPTS: signal === 'SIGTERM' ? '1' : '100',
    }),
    async (service) => {
      const accepted = await underLoad(service, async (sofar) => {
        for (let round = 0; round < times; round++) {
          // A process that is still starting has nothing to lose.
          const before = sofar.length;
          await eventually(30, () => sofar.length > before);
          await sleep(1500 * random.uniform());
          await service.restart(round % service.processes.length, signal);
        }
      });
      return audit(service, accepted);
    },
  );
}

export function killedBeforeEnqueueing(mode: Mode): Promise<Finding> {
  return withService(deploy(mode), async (service) => {
    const { id } = await service.http.upload(DATA);
    const script = fileURLToPath(new URL('die-before-enqueue.ts', import.meta.url));
    let stored = '';
    await service.restart(0, 'SIGKILL', () => {
      stored = spawnSync(process.execPath, ['--import', 'tsx', script, id], {
        env: service.environment,
        encoding: 'utf8',
      }).stdout;
    });
    return audit(service, [stored]);
  });
}

export function jobThatKillsItsWorker(mode: Mode): Promise<Finding> {
  return withService(deploy(mode, { CROSSHATCH_MAX_ATTEMPTS: '2' }), async (service) => {
    let { body: job } = await service.http.post<Fit>('/v1/fits', ENDLESS);
    let kills = 0;
    for (let killedAt = job.startedAt; kills < 4; kills++, killedAt = job.startedAt) {
      await eventually(
        40,
        async () =>
          ({ body: job } = await service.http.get<Fit>(`/v1/fits/${job.id}`)) &&
          (job.startedAt !== killedAt || job.status === 'failed'),
      );
      if (job.status === 'failed') break;
      await service.restart(-1, 'SIGKILL');
    }
    return {
      lost: Number(kills !== 2 || job.error?.code !== 'worker_lost'),
      detail: `${job.error?.code} after ${kills} deaths`,
    };
  });
}

export function canceledFromAnotherProcess(): Promise<Finding> {
  return withService(deploy('redis'), async (service) => {
    const [worker, other] = [service.processes[1] as Process, await startProcess('api', service.environment)];
    service.processes.push(other);
    const cpuOver = async (milliseconds: number): Promise<number> => {
      const before = usageOf(worker).cpuSeconds;
      await sleep(milliseconds);
      return (usageOf(worker).cpuSeconds - before) / (milliseconds / 1000);
    };
    const { body } = await service.http.post<Fit>('/v1/fits', ENDLESS, { prefer: 'wait=2' });
    const busy = await cpuOver(500);
    await other.http.post(`/v1/fits/${body.id}/cancel`);
    await sleep(1000);
    const idle = await cpuOver(1000);
    return {
      lost: Number(busy < 0.3 || idle > 0.15),
      detail: `the worker used ${busy.toFixed(2)} cores before, and ${idle.toFixed(2)} from a second after`,
    };
  });
}
