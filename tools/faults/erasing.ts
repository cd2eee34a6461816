// Kills the service while it rewrites the embedded store to erase a dataset.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '@crosshatch/sampler-core/simulate';
import { eventually } from '../harness/processes.js';
import { deploy, withService } from '../harness/service.js';
import { audit, underLoad, type Finding } from './load.js';

const LABEL = 'a-label-to-forget';

export function killedWhileErasing(times: number): Promise<Finding> {
  const random = seededRandom(times);
  return withService(deploy('embedded', { CROSSHATCH_MAX_ATTEMPTS: '100' }), async (service) => {
    const folder = service.environment.CROSSHATCH_DATA_DIR ?? '';
    const remove = (id: string): Promise<unknown> => service.http.send('DELETE', `/v1/datasets/${id}`);
    const isCopying = (): boolean => existsSync(join(folder, 'store.mdb.new'));
    // Live data make the copy last long enough to be hit.
    const ballast = await service.http.upload(
      `text\n${Array.from({ length: 4000 }, (_, row) => `${row}${'x'.repeat(8000)}`).join('\n')}`,
    );
    let hits = 0;
    const accepted = await underLoad(service, async () => {
      for (let [round, isOwed] = [0, false]; round < times; round++) {
        // A copy that was cut short is made again at the next start.
        if (!isOwed) await remove((await service.http.upload(`y,g\n1,${LABEL}\n`)).id);
        await eventually(20, isCopying);
        await sleep(250 * random.uniform());
        await service.restart(0, 'SIGKILL', () => (hits += Number((isOwed = isCopying()))));
      }
    });
    const isErased = await eventually(60, () =>
      readdirSync(folder).every((name) => !readFileSync(join(folder, name)).includes(LABEL)),
    );
    await remove(ballast.id);
    const { lost, detail } = await audit(service, accepted);
    return {
      lost: lost + Number(!isErased) + Number(hits === 0),
      detail: `${detail}; ${hits} of ${times} kills fell inside a copy; the label is ${isErased ? 'gone' : 'still there'}`,
    };
  });
}
