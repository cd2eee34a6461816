import { Fit, FitRequest } from '@crosshatch/contract';
import { columnsOf, resolveSettings, type Settings } from '@crosshatch/sampler-core/internal';
import type { Lane } from '@crosshatch/storage';
import type { App, Context } from '../context.js';
import { jobRoutes } from '../jobs/routes.js';

/** Rows times sweeps: a few seconds of work. */
const LARGE_FIT = 1e9;
/** What a sweep costs besides its rows. */
const OVERHEAD_ROWS = 2000;

function laneOf(rows: number, { algorithm, chains, warmup, draws, targetEss }: Settings): Lane {
  const sweepsPerEffectiveDraw = algorithm === 'auto' ? 2 : 30;
  const sweeps = chains * (warmup ?? 0) + (draws === null ? sweepsPerEffectiveDraw * targetEss : chains * draws);
  return (rows + OVERHEAD_ROWS) * sweeps > LARGE_FIT ? 'large' : 'small';
}

export function fitRoutes(app: App, context: Context): void {
  jobRoutes(app, context, {
    kind: 'fit',
    path: '/v1/fits',
    names: { one: 'Fit', many: 'Fits', prose: 'fit' },
    request: FitRequest,
    job: Fit,
    submission({ model, sampler = {}, ...source }) {
      const settings = resolveSettings(sampler);
      return {
        source,
        fields: { model, sampler: { ...sampler, seed: settings.seed } },
        columns: (names) => columnsOf(model, names),
        check: (table) =>
          context.pool.run(
            'checkFit',
            { table, model, settings, limits: context.settings.fitLimits },
            { moveInput: true },
          ),
        lane: (rows) => laneOf(rows, settings),
      };
    },
  });
}
