// Runs made-up fits on the threads while no job needs them, so that the first job finds their code compiled.
import { REHEARSED_FITS } from '@crosshatch/sampler-core/fit';
import { runFit, type Executor } from '@crosshatch/sampler-core/run';
import type { NamedBlobs } from '@crosshatch/storage';
import type { FitData } from './fit-data.js';
import type { Workshop } from './jobs/job.js';

export function rehearse({ pool, memories }: Workshop): Promise<void> {
  return pool.untilNeeded(async (run) => {
    const data = { table: await run('rehearsalTable', undefined), earlier: undefined };
    const onPool: Executor<FitData, NamedBlobs> = (step, input) => run(step, input as never);
    for (const fit of REHEARSED_FITS)
      await memories.using('small', (memory) =>
        runFit({ ...fit, load: () => data, resources: { memory } }, onPool, {}),
      );
  });
}
