import { MixingAnalysis, MixingRequest } from '@crosshatch/contract';
import { columnsOf } from '@crosshatch/sampler-core/check';
import type { App, Context } from '../context.js';
import { jobRoutes } from '../jobs/routes.js';

const LARGE_ROWS = 200_000;

export function mixingRoutes(app: App, context: Context): void {
  jobRoutes(app, context, {
    kind: 'mix',
    path: '/v1/mixing-analyses',
    names: { one: 'MixingAnalysis', many: 'MixingAnalyses', prose: 'mixing analysis' },
    request: MixingRequest,
    job: MixingAnalysis,
    submission: ({ model, ...source }) => ({
      source,
      fields: { model },
      columns: (names) => columnsOf(model, names),
      check: (table) =>
        context.pool.run('checkMixing', { table, model, limits: context.settings.fitLimits }, { moveInput: true }),
      lane: (rows) => (rows > LARGE_ROWS ? 'large' : 'small'),
    }),
  });
}
