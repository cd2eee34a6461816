import { CrossValidation, CrossValidationRequest, datasetDeleted, invalid } from '@crosshatch/contract';
import { columnsOf } from '@crosshatch/sampler-core/check';
import { checkComparable, type Entrant } from '@crosshatch/sampler-core/score';
import { blame } from '../blame.js';
import type { App, Context } from '../context.js';
import { jobRoutes } from '../jobs/routes.js';
import { MAX_CHECKED_ROWS } from '../jobs/submit.js';
import { openNamedFit } from '../jobs/submit-on-fits.js';
import type { OpenFit } from '../queries/open-fit.js';

/** Of all the fits together. They take about a second. */
const MAX_SMALL_ROWS = 10_000;

async function openFits(context: Context, ids: readonly string[]): Promise<OpenFit[]> {
  const fits: OpenFit[] = [];
  for (const [index, id] of ids.entries()) {
    if (ids.indexOf(id) < index) throw invalid('invalid_request', `"${id}" is listed twice.`, 'fits', index);
    const fit = await openNamedFit(context, id, 'fits', index);
    if (!(await context.storage.datasets.get(fit.dataset))) throw datasetDeleted(id, 'its rows cannot be scored');
    if (fit.stored.layout.hasLatent) {
      const message = `"${id}" has a latent term, whose rows cannot be left out one at a time without a refit. Hold some rows out, and compare the fits' evaluations on them.`;
      throw invalid('unsupported_model', message, 'fits', index);
    }
    fits.push(fit);
  }
  return fits;
}

/** Huge tables are left to the job, which makes the same check. */
async function checkFits({ storage, pool }: Context, fits: readonly OpenFit[]): Promise<void> {
  if (fits.length === 1 || fits.some(({ result }) => result.rowsUsed > MAX_CHECKED_ROWS)) return;
  const entrants: Entrant[] = [];
  for (const { id, dataset, result } of fits) {
    const table = await storage.datasets.load(dataset, (names) => columnsOf(result.model, names));
    const outcome = await pool.run('readOutcome', { table, model: result.model }, { moveInput: true });
    entrants.push({ fit: id, dataset, outcome });
    blame([], () => checkComparable(entrants));
  }
}

export function crossValidationRoutes(app: App, context: Context): void {
  jobRoutes(app, context, {
    kind: 'cv',
    path: '/v1/cross-validations',
    names: { one: 'CrossValidation', many: 'CrossValidations', prose: 'cross-validation' },
    request: CrossValidationRequest,
    job: CrossValidation,
    submission: (request) => ({
      async prepare() {
        const fits = await openFits(context, request.fits);
        await checkFits(context, fits);
        const rows = fits.reduce((total, { result }) => total + result.rowsUsed, 0);
        return { dataset: fits[0]?.dataset ?? '', fields: request, lane: rows > MAX_SMALL_ROWS ? 'large' : 'small' };
      },
    }),
  });
}
