// Reads and checks a made-up file while no request needs the threads, so that the first upload finds their code compiled.
import { join } from 'node:path';
import { REHEARSED_FITS } from '@crosshatch/sampler-core/check';
import type { Context } from '../context.js';
import { withScratch } from './scratch.js';
import { loadStaged, stagedFrom } from './stage.js';

const NO_LIMITS = { maxBytes: Infinity, maxColumns: Infinity, maxLabelLength: Infinity };

export function rehearse({ pool }: Context): Promise<void> {
  return pool.untilNeeded((run) =>
    withScratch(async (directory) => {
      const path = join(directory, 'upload');
      await run('writeRehearsalFile', path);
      for (const fit of REHEARSED_FITS) {
        const profile = await run('readFile', { path, directory, options: {}, limits: NO_LIMITS });
        if ('orders' in profile) return;
        const table = await loadStaged(stagedFrom(directory, profile), (names) => names);
        await run('checkModel', { table, ...fit, limits: {}, window: null });
      }
    }),
  );
}
