// Memory over many fits.
import type { Fit } from '@crosshatch/contract';
import { WAIT } from '../harness/http.js';
import { usageOf } from '../harness/processes.js';
import { deploy, withService, type Mode } from '../harness/service.js';
import { TWO_FACTORS } from '../harness/simulate.js';
import { DATA, type Finding } from './load.js';

/** Compares the last quarter of the fits with the second, since heaps and compiled code grow during the first. */
export function memoryOverFits(mode: Mode, fits: number): Promise<Finding> {
  return withService(deploy(mode), async ({ http, processes }) => {
    const least = [0, 1, 2, 3].map(() => Infinity);
    for (let index = 0; index < fits; index++) {
      const { body } = await http.post<Fit>(
        '/v1/fits',
        { data: DATA, model: TWO_FACTORS, sampler: { draws: 50, warmup: 20 } },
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
