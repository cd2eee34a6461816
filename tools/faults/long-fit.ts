// A long fit that loses its worker, with the default spacing of checkpoints.
import { join } from 'node:path';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Fit } from '@crosshatch/contract';
import { temporaryDirectory } from '../harness/processes.js';
import { deploy, logged, withService, type Mode } from '../harness/service.js';
import { simulateCsv, TWO_FACTORS } from '../harness/simulate.js';
import type { Finding } from './load.js';

const KILLED_AFTER_SECONDS = 75;
const JUDGED_AFTER_SECONDS = 15;
const LEAST_PROGRESS_KEPT = 0.6;
const MAX_SHARE_OF_TIME = 0.05;

type Saved = Record<'bytes' | 'pauseSeconds' | 'writeSeconds', number>;

/** It has enough levels to fill the budget for kept draws, which is most of a large checkpoint. */
export function longFitKilled(mode: Mode): Promise<Finding> {
  const file = join(temporaryDirectory(), 'ratings.csv');
  simulateCsv(file, { rows: 1_000_000, users: 60_000, items: 8000, seed: 1 });
  return withService(deploy(mode, { CROSSHATCH_LOG_LEVEL: 'info' }), async (service) => {
    const inLogs = (message: string): Saved[] => service.processes.flatMap((one) => logged<Saved>(one, message));
    const { id: dataset } = await service.http.upload(await readFile(file));
    const { body } = await service.http.post<Fit>('/v1/fits', {
      dataset,
      model: TWO_FACTORS,
      sampler: { draws: 200_000 },
    });
    const progress = async (): Promise<Fit['progress']> =>
      (await service.http.get<Fit>(`/v1/fits/${body.id}`)).body.progress;

    await sleep(1000 * KILLED_AFTER_SECONDS);
    const before = await progress();
    const saved = inLogs('checkpoint saved');
    await service.restart(-1, 'SIGKILL');
    await sleep(1000 * JUDGED_AFTER_SECONDS);
    const after = await progress();

    const hasResumed = inLogs('going on from a checkpoint').length > 0 && after.phase === 'sampling';
    const kept = after.fraction / before.fraction;
    const share = (field: keyof Saved): number =>
      saved.reduce((total, entry) => total + entry[field], 0) / KILLED_AFTER_SECONDS;
    const percent = (value: number): string => `${(100 * value).toFixed(1)}%`;
    return {
      lost:
        Number(!hasResumed) + Number(!(kept > LEAST_PROGRESS_KEPT)) + Number(share('pauseSeconds') > MAX_SHARE_OF_TIME),
      detail:
        `${after.phase} at ${percent(kept)} of its earlier progress; ${saved.length} checkpoints of ` +
        `${Math.round((saved.at(-1)?.bytes ?? 0) / 2 ** 20)} MiB paused the chains for ${percent(share('pauseSeconds'))} ` +
        `of the time, and were written beside them for ${percent(share('writeSeconds'))}`,
    };
  });
}
