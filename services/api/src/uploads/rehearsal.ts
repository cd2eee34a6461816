// Reads and checks a made-up file while no request needs the threads, so that the first upload finds their code compiled.
import { join } from 'node:path';
import { Dataset, Fit, FitRequest, UploadQuery } from '@crosshatch/contract';
import { columnsOf, REHEARSED_FITS } from '@crosshatch/sampler-core/check';
import { z } from 'zod';
import type { Context } from '../context.js';
import { withScratch } from './scratch.js';
import { loadStaged, stagedFrom } from './stage.js';

const NO_LIMITS = { maxBytes: Infinity, maxColumns: Infinity, maxLabelLength: Infinity };

/** Zod compiles the parser of each object when it is first used. The conversion serves only to visit them all. */
function compileParsers(schema: z.ZodType): void {
  z.toJSONSchema(schema, {
    unrepresentable: 'any',
    override: ({ zodSchema }) => void (zodSchema instanceof z.ZodObject && zodSchema.safeParse({})),
  });
}

export function rehearse({ pool }: Context): Promise<void> {
  return pool.untilNeeded((run) =>
    withScratch(async (directory) => {
      const path = join(directory, 'upload');
      await run('writeRehearsalFile', path);
      [UploadQuery, Dataset, FitRequest, Fit].forEach(compileParsers);
      for (const fit of REHEARSED_FITS) {
        const profile = await run('readFile', { path, directory, options: {}, limits: NO_LIMITS });
        if ('orders' in profile) return;
        const table = await loadStaged(stagedFrom(directory, profile), (names) => columnsOf(fit.model, names));
        await run('checkModel', { table, ...fit, limits: {}, window: null });
      }
    }),
  );
}
