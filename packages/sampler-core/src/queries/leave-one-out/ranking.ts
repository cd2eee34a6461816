// From the scores of rows to those of fits, as R's `loo` defines them (Vehtari, Gelman and Gabry 2017).
import type { Warning } from '../../messages/errors.js';
import { counted, grouped } from '../../messages/text.js';
import { observationsIn, repeatedMean, repeatedVariance, type Frequencies } from '../../model/frequencies.js';
import type { Entrant } from './outcome.js';
import type { RowScores } from './plan.js';

export interface ScoredFit extends Entrant {
  converged: boolean;
  scores: RowScores;
}

export interface FitScore {
  fit: string;
  elpd: number;
  se: number;
  pLoo: number;
  mcse: number;
  unreliableRows: number;
  firstUnreliableRows: number[];
  elpdDifference: number;
  seDifference: number;
}

const MAX_LISTED_ROWS = 100;
const MAX_NAMED_ROWS = 5;
/** Below this a difference is small, and its standard error is not to be trusted (Sivula and others 2020). */
const SMALL_DIFFERENCE = 4;

/** The sum over the rows, and its standard error. */
function total(values: Float64Array, frequencies: Frequencies): { sum: number; se: number } {
  const count = observationsIn(values.length, frequencies);
  return {
    sum: count * repeatedMean(values, frequencies),
    se: Math.sqrt(count * repeatedVariance(values, frequencies)) || 0,
  };
}

function minus(left: Float64Array, right: Float64Array): Float64Array {
  return left.map((value, row) => value - right[row]);
}

function warningsOf({ fit, converged, outcome, scores }: ScoredFit, score: FitScore, best: FitScore): Warning[] {
  const { unreliableRows, firstUnreliableRows, elpdDifference, seDifference } = score;
  const warnings: Warning[] = [];
  if (!converged) {
    const message = `The fit ${fit} did not converge, so do not rely on its score. Its own warnings say why.`;
    warnings.push({ code: 'not_converged', message });
  }
  if (unreliableRows > 0) {
    const named =
      firstUnreliableRows.slice(0, MAX_NAMED_ROWS).join(', ') + (unreliableRows > MAX_NAMED_ROWS ? ', …' : '');
    const message = `In the fit ${fit}, ${counted(unreliableRows, 'row')} of ${grouped(outcome.rows)} (${named}) cannot be scored reliably, because leaving one out would change the fit a great deal. Its score is probably too good. Look for outliers or a rare label among them, or try a family with heavier tails.`;
    warnings.push({ code: 'unreliable_rows', message });
  }
  if (scores.logStretches || !outcome.hasColumnScale) {
    const message = outcome.hasColumnScale
      ? `The fit ${fit} is of ${outcome.response}. Its score has been put on the scale of the column itself, so that it compares with fits of that column.`
      : `The score of the fit ${fit} is on the scale of ${outcome.response}, and compares only with other fits of that.`;
    warnings.push({ code: 'transformed_response', message });
  }
  const error = Math.hypot(seDifference, score.mcse, best.mcse);
  if (score !== best && -elpdDifference < Math.max(SMALL_DIFFERENCE, 2 * error)) {
    const message = `The data do not show that ${best.fit} predicts better than ${fit}: the difference is small, or within twice its error. Prefer the simpler of the two.`;
    warnings.push({ code: 'too_close_to_call', message });
  }
  return warnings;
}

/** Best first. */
export function rankFits(fits: readonly ScoredFit[]): { fits: FitScore[]; rows: number; warnings: Warning[] } {
  const { frequencies } = fits[0].scores;
  const ranked = fits
    .map((scored) => {
      const { leftOut, logStretches } = scored.scores;
      const rows = logStretches ? leftOut.map((value, row) => value + logStretches[row]) : leftOut;
      return { scored, rows, elpd: total(rows, frequencies) };
    })
    .sort((left, right) => right.elpd.sum - left.elpd.sum);

  const scores = ranked.map(({ scored: { fit, scores: own }, rows, elpd }): FitScore => {
    const difference = total(minus(rows, ranked[0].rows), frequencies);
    const pLoo = total(minus(own.leftIn, own.leftOut), frequencies).sum;
    const unreliable = own.tableRows.filter((_, row) => own.isUnreliable[row]);
    return {
      fit,
      elpd: elpd.sum,
      se: elpd.se,
      pLoo,
      // Each effective parameter costs 1, through a variance that the draws give to within √(2/draws) of itself.
      mcse: Math.sqrt((2 * Math.max(0, pLoo)) / own.draws),
      unreliableRows: unreliable.length,
      firstUnreliableRows: Array.from(unreliable.subarray(0, MAX_LISTED_ROWS), (row) => row + 1),
      elpdDifference: difference.sum,
      seDifference: difference.se,
    };
  });
  return {
    fits: scores,
    rows: observationsIn(fits[0].outcome.rows, frequencies),
    warnings: ranked.flatMap(({ scored }, place) => warningsOf(scored, scores[place], scores[0])),
  };
}
