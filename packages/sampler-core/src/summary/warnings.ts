// Says in plain words why a result should not be trusted, and what to do.
import { estimate, type Diagnostics } from '../diagnostics/summarise.js';
import type { Warning } from '../messages/errors.js';
import { counted, listed } from '../messages/text.js';
import { exactFitError } from '../model/propriety.js';
import { chainsAgree, leastEss, MAX_LEVEL_RHAT, MAX_RHAT, PREDICTION_RULE } from '../run/assess.js';
import type { Plan } from '../run/plan.js';
import type { Run } from '../run/schedule.js';
import { chainsOf, traceLayout } from '../run/trace.js';
import { roundingError } from '../samplers/gaussian/sampler.js';
import { keptDraws } from './effects.js';

const FEW_EFFECTIVE_DRAWS = 100;

function remedy({ settings }: Plan, { ending }: Run): string {
  const more = {
    draws: 'Raise "draws", or leave it out to sample until the chains converge.',
    timeLimit: 'Raise "maxSeconds".',
  };
  const first =
    ending === 'draws' || ending === 'timeLimit' ? more[ending] : 'Simplify the model or give tighter priors.';
  return settings.algorithm === 'auto' ? first : `${first} The algorithm "auto" usually needs far fewer draws.`;
}

export function convergenceWarnings(plan: Plan, run: Run): Warning[] {
  const { outline, settings } = plan;
  const { parameters, worstLevels, worstPrediction, converged } = run.assessment;
  const failing = (fails: (summary: Diagnostics) => boolean, figure: (summary: Diagnostics) => string): string[] =>
    parameters.flatMap((summary, index) =>
      summary && fails(summary) ? [`${outline.parameters[index].name} (${figure(summary)})`] : [],
    );
  const disagreeing = failing(
    (summary) => !chainsAgree(summary),
    ({ rhat }) => rhat?.toFixed(3) ?? 'undefined',
  );
  const scarce = failing(
    (summary) => leastEss(summary) < settings.targetEss,
    (summary) => String(Math.floor(leastEss(summary))),
  );
  const unsettled = outline.terms.filter(
    (_, factor) => worstLevels[factor].rhat > MAX_LEVEL_RHAT || worstLevels[factor].essBulk < FEW_EFFECTIVE_DRAWS,
  );

  const warnings: Warning[] = [];
  if (!converged) {
    const stop =
      run.ending === 'timeLimit'
        ? `at the limit of ${counted(settings.maxSeconds, 'second')}`
        : `after ${counted(run.trace.draws, 'draw')} per chain`;
    warnings.push({
      code: 'not_converged',
      message: `Sampling stopped ${stop} without converging, so these numbers may be wrong. ${remedy(plan, run)}`,
    });
  }
  if (disagreeing.length) {
    warnings.push({
      code: 'high_rhat',
      message: `The chains do not yet agree on ${listed(disagreeing)}. Their R-hat, in brackets, should be at most ${MAX_RHAT}.`,
    });
  }
  if (scarce.length) {
    warnings.push({
      code: 'low_ess',
      message: `There are too few effective draws of ${listed(scarce)}. Each should have at least ${settings.targetEss}.`,
    });
  }
  if (unsettled.length) {
    warnings.push({
      code: 'levels_not_converged',
      message: `The effects of some levels of ${listed(unsettled.map(({ name }) => `"${name}"`))} are imprecise. Check their essBulk and rhat before using them, or sample for longer.`,
    });
  }
  if (worstPrediction?.isEnough === false) {
    const { rhat, essBulk } = worstPrediction;
    warnings.push({
      code: 'predictions_not_converged',
      message: `Single predictions are imprecise: the worst of a sample has an R-hat of ${rhat.toFixed(3)} and ${Math.floor(essBulk)} effective draws, where it needs at most ${PREDICTION_RULE.rhat} and at least ${PREDICTION_RULE.essBulk}. Sample for longer. If the chains still disagree, the data hold more patterns than the latent term has room for, so raise its rank.`,
    });
  }
  return [...warnings, ...thinningWarnings(plan, run)];
}

/** A mean of intercepts comes from all draws, but one of a latent term only from those that were kept. */
function thinningWarnings(plan: Plan, { trace }: Run): Warning[] {
  const { stride, perChain } = keptDraws(plan, trace.draws);
  const kept = perChain * trace.chains;
  if (!plan.outline.encoding.latent || stride === 1 || kept >= PREDICTION_RULE.essBulk) return [];
  const message = `The draw budget had room for only ${counted(kept, 'draw')} of the latent term, so a prediction's mean may be off by about ${Math.round(100 / Math.sqrt(kept))}% of its sd, and its interval is rough. Raise CROSSHATCH_DRAW_BUDGET_BYTES, or lower the rank.`;
  return [{ code: 'few_kept_draws', message }];
}

/** Rounding errors in the log density, above which results are flagged and above which they are refused. */
const NOTICEABLE_ROUNDING = 0.01;
const RUINOUS_ROUNDING = 100;

/** Rounding matters only where the noise of a Gaussian response is tiny beside its signal. */
export function precisionWarnings({ layout, outline }: Plan, { assessment, trace }: Run): Warning[] {
  if (layout.engine !== 'gaussian') return [];
  const { constant, unit } = outline.parameters[outline.parameters.length - 1];
  const sigma = assessment.parameters.at(-1)?.median ?? (constant ?? 0) / unit;
  const { variances } = traceLayout(outline);
  const rounding = roundingError(layout, sigma, (factor) => estimate(chainsOf(trace, variances + factor)).median);
  const hasFreeResidual = assessment.parameters.at(-1) !== null;
  if (rounding > RUINOUS_ROUNDING && hasFreeResidual) throw exactFitError('The factors explain the response exactly');
  if (rounding <= NOTICEABLE_ROUNDING) return [];
  return [
    {
      code: 'precision_loss',
      message:
        'The residual noise is so small beside the effects that rounding errors may have distorted these numbers. Check that the response is not computed from the factors, and that priors and weights are in the right units.',
    },
  ];
}
