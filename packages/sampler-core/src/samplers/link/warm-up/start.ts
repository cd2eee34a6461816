// Disperses the scales, correlations and thresholds, and climbs to near the mode of all else given them. The proposals
// are good only there: far out in a light tail, none would be accepted.
import { LANES } from '../../../kernels/kernels.js';
import { sum } from '../../../math/vectors.js';
import { dispersePartials, refreshPrecision } from '../../shared/covariance.js';
import { disperseScale } from '../../shared/scale.js';
import type { Chain } from '../chain.js';
import { WIDEST_STEP } from '../langevin.js';
import { GRADIENT, RowReader } from '../rows/reader.js';
import { drawFamilyParameters, startFamily } from '../updates/family.js';
import { BY_PATTERN, moveFixedEffects } from '../updates/fixed-effects.js';
import { climbLevels, moveLevels } from '../updates/levels.js';
import { learnThresholds, moveThresholds, startThresholds } from '../updates/thresholds.js';
import { learnCoreWeights } from './core-weights.js';
import { learnSurrogate, observeLevels } from './windows.js';

const TYPICAL_SCALE = 0.6;
/** In e-folds. Under a link, a scale that starts much too wide takes long to come back. */
const SCALE_RANGE = 1.2;
/** How far a level may step in each round of the climb. Short steps get past the places where long ones overshoot. */
const REACHES = [2, 2, 0.5, 2, 2, 0.1];
const MAX_ROUNDS = 60;
const FAMILY_ROUNDS = 2;
/** The climb ends when the Newton steps' squared lengths, in standard deviations, average less than this. */
const NEAR_ENOUGH = 0.2;

function disperse({ state, random }: Chain): void {
  for (const { covariance } of state.factors) {
    for (const scale of covariance.scales) disperseScale(scale, random, TYPICAL_SCALE, SCALE_RANGE);
    dispersePartials(covariance, random);
  }
}

/** One Newton step of everything in turn. Returns whether any of them was still far from its mode. */
function climb(chain: Chain, reach: number): boolean {
  const { design, state } = chain;
  let isFar = false;
  const judge = (decrement: Float64Array, size: number): unknown =>
    (isFar ||= !(sum(decrement) <= LANES * (1 + NEAR_ENOUGH * size)));
  state.factors.forEach(({ current, core }, factor) => {
    const rows = new RowReader(chain, factor);
    rows.read(current, { gradient: true, curvature: true });
    observeLevels(rows);
    learnSurrogate(rows, 1);
    if (core) {
      learnCoreWeights(rows, 1);
      rows.read(current, BY_PATTERN);
      moveFixedEffects(rows, 'climb');
      judge(state.fixed.langevin.decrement, design.fixed.width);
    }
    const decrement = new Float64Array(LANES);
    climbLevels(rows, reach, decrement);
    judge(decrement, rows.block.levels);
    if (factor !== design.smallest) return;
    // The noise sets how firmly the rows hold the levels, so it must come near its own size too.
    for (let round = 0; round < FAMILY_ROUNDS; round++) drawFamilyParameters(rows, false);
    if (!state.thresholds) return;
    learnThresholds(rows, state.thresholds, 1);
    moveThresholds(rows, state.thresholds, 'climb');
    judge(state.thresholds.langevin.decrement, design.thresholds);
  });
  return isFar;
}

export function start(chain: Chain, adjust: () => void): void {
  const { state } = chain;
  disperse(chain);
  adjust();
  for (const { covariance } of state.factors) refreshPrecision(covariance);
  startFamily(chain);
  if (state.thresholds) startThresholds(chain, state.thresholds);

  for (let round = 0; round < MAX_ROUNDS && climb(chain, REACHES[round % REACHES.length]);) round++;

  // At the mode the levels are less spread than any draw of them, and would pull σ down.
  state.factors.forEach(({ current, core, scaleMove }, factor) => {
    const rows = new RowReader(chain, factor);
    rows.read(current, GRADIENT);
    moveLevels(rows);
    for (const step of [core?.step, scaleMove.step, state.thresholds?.step]) step?.fill(WIDEST_STEP);
  });
}
