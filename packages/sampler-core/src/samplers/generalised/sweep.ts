// The start and the sweep of the engine that reads the rows.
import { LANES } from '../../kernels/kernels.js';
import { refreshPrecision } from '../shared/covariance.js';
import { disperseScale } from '../shared/scale.js';
import { applyChange, changeOf } from './rows.js';
import type { Chain } from './state.js';
import { updateSurrogate } from './surrogate.js';
import { drawCovariance } from './updates/covariance.js';
import { drawDispersion, publishDispersion } from './updates/dispersion.js';
import { moveFixedEffects } from './updates/fixed-effects.js';
import { climbLevels, moveLevels } from './updates/levels.js';
import { shiftFactors } from './updates/shifts.js';
import { stretchLatentScale } from './updates/stretch.js';
import { moveThresholds, startThresholds } from './updates/thresholds.js';

/** Shifts read no rows, so they are cheap to repeat. */
const SHIFT_ROUNDS = 3;
const TYPICAL_SCALE = 0.6;
/** In e-folds. Under a link, a scale that starts much too wide takes long to come back. */
const SCALE_RANGE = 1.2;
/** How far a level may step in each round of the climb. Short steps get past the places where long ones overshoot. */
const CLIMB_REACHES = [2, 2, 0.5, 2, 2, 0.5, 2, 2, 0.5, 0.1];

/**
 * Disperses the scales, correlations and thresholds, and climbs to near the mode of all else given them. Newton
 * proposals are good only there: far out in a light tail, none would be accepted.
 */
export function start(chain: Chain, adjust: () => void): void {
  const { design, state, random } = chain;
  design.offset?.forEach((value, row) => state.rows.vectors.predictor.fill(value, LANES * row, LANES * (row + 1)));
  for (const { covariance } of state.factors) {
    for (const scale of covariance.scales) disperseScale(scale, random, TYPICAL_SCALE, SCALE_RANGE);
    for (const { value, power } of covariance.runs.flatMap((run) => run.partials)) {
      for (let lane = 0; power !== null && lane < LANES; lane++) value[lane] = 2 * random.uniform(lane) - 1;
    }
  }
  adjust();
  state.factors.forEach(({ covariance, current }, factor) => {
    refreshPrecision(covariance);
    applyChange(chain, changeOf(design.factors[factor].terms, current.effects));
  });
  if (state.extra) disperseScale(state.extra, random, 1, SCALE_RANGE);
  publishDispersion(chain);
  if (state.thresholds) startThresholds(chain, state.thresholds);

  for (const reach of CLIMB_REACHES) {
    updateSurrogate(chain, 1);
    state.factors.forEach((_, factor) => {
      moveFixedEffects(chain, factor, 'climb');
      climbLevels(chain, factor, design.likelihood.name === 'gaussian' ? Infinity : reach);
    });
    if (state.thresholds) moveThresholds(chain, state.thresholds, 'climb', 1);
  }
  for (const step of [...state.factors.map(({ fixedStep }) => fixedStep), state.thresholds?.step]) step?.fill(1);
}

/** Running means forget the first sweeps quickly and then settle. Successive sweeps are alike, so most are passed over. */
function learningRateAt(adaptation: number | null): number | null {
  if (adaptation === null || (adaptation > 12 && adaptation % 4 !== 0)) return null;
  return 1 / (1.5 + adaptation / 12);
}

export function sweep(chain: Chain, adaptation: number | null): void {
  const { state } = chain;
  const adapts = adaptation !== null;
  const mode = adapts ? 'adapt' : 'sample';
  const learningRate = learningRateAt(adaptation);
  if (learningRate !== null) updateSurrogate(chain, learningRate);

  for (let factor = 0; factor < state.factors.length; factor++) {
    moveFixedEffects(chain, factor, mode);
    moveLevels(chain, factor);
    drawCovariance(chain, factor, adapts, learningRate);
  }
  for (let round = 0; round < SHIFT_ROUNDS; round++) shiftFactors(chain, adapts);
  if (state.thresholds) {
    moveThresholds(chain, state.thresholds, mode, learningRate);
    stretchLatentScale(chain, state.thresholds, adapts);
  }
  drawDispersion(chain, adapts);
}
