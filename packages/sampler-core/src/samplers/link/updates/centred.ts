// The exact draws that leave every row's η as it is, and so read no row.
import { LANES } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { refreshPrecision } from '../../shared/covariance.js';
import { drawScaleGivenSquares } from '../../shared/scale.js';
import { shiftComponents, shiftedCoefficient, type Shifted } from '../../shared/shifts.js';
import { addSum, type Chain } from '../chain.js';
import { addLocationPrior } from '../locations.js';

/** With so few levels, their σ and the intercept hold each other back. */
const FEW_LEVELS = 30;
/** Rounds of these draws are repeated while they cost little beside the passes: one for so many cells. */
const ROUNDS = { least: 2, most: 6, cellsEach: 2000, cellsForShiftedLevel: 4 };

const [pull, unused, squares] = Array.from({ length: 3 }, () => new Float64Array(LANES));

/** Adds δ to the intercept and takes it from every level's. Its precision is J Q₀₀ + Λ₀₀, and its pull Σ(Qa)₀ and the prior's. */
export function drawInterceptAgainstLevels(chain: Chain, factor: number): void {
  const { design, state, kernels, random } = chain;
  const { levels, covariates } = design.factors[factor];
  if (!design.fixed.hasIntercept || covariates.at(0) !== null) return;
  const { covariance, current } = state.factors[factor];
  addLocationPrior(chain, unused.fill(0), { fixed: pull.fill(0) });
  current.effects.forEach((effects, r) => {
    addSum(chain, 1, effects, unused.fill(0));
    for (let lane = 0; lane < LANES; lane++) pull[lane] += covariance.precision[triangle(r)][lane] * unused[lane];
  });
  for (let lane = 0; lane < LANES; lane++) {
    const precision = levels * covariance.precision[0][lane] + design.fixed.priorSystem[lane];
    const rise = pull[lane] / precision + random.normal(lane) / Math.sqrt(precision);
    state.fixed.values[lane] += rise;
    state.drift[lane] = -rise;
  }
  kernels.addScalar(current.effects[0], state.drift, current.effects[0]);
}

/** For each coefficient that is correlated with no other. */
export function drawScalesGivenLevels(
  { design, state, kernels, random }: Chain,
  factor: number,
  adapts: boolean,
): void {
  const { covariance, current } = state.factors[factor];
  for (const { start, size } of covariance.runs) {
    if (size > 1) continue;
    kernels.dot(current.effects[start], current.effects[start], state.out);
    squares.set(state.out);
    const scale = covariance.scales[start];
    drawScaleGivenSquares(
      { ...scale, sliceWidth: scale.tradeWidth },
      random,
      adapts,
      design.factors[factor].levels,
      squares,
    );
  }
  refreshPrecision(covariance);
}

function conditional({ state, kernels }: Chain, factor: number, r: number): Shifted {
  const { covariance, current, drift } = state.factors[factor];
  return shiftedCoefficient(kernels, { effects: current.effects, covariance }, r, drift[r], state.out);
}

/** Between nested or disconnected factors, for each covariate that both have. */
function drawShifts(chain: Chain, adapts: boolean): void {
  chain.design.shifts.forEach(({ shift, coefficients }, index) => {
    for (const [fine, coarse] of coefficients) {
      const sides = [
        conditional(chain, shift.fine.factor, fine),
        conditional(chain, shift.coarse.factor, coarse),
      ] as const;
      shiftComponents(chain, shift, chain.state.shifts[index], sides, adapts);
      refreshPrecision(chain.state.factors[shift.coarse.factor].covariance);
    }
  });
}

export function repeatCentredDraws(chain: Chain, adapts: boolean): void {
  const { cells, factors, shifts } = chain.design;
  const shifted = shifts.reduce((total, { shift }) => total + shift.fine.componentOfLevel.length, 0);
  const affordable = cells / (ROUNDS.cellsEach + ROUNDS.cellsForShiftedLevel * shifted);
  for (let round = 0; round < Math.min(ROUNDS.most, Math.max(ROUNDS.least, affordable)); round++) {
    drawShifts(chain, adapts);
    factors.forEach(({ levels }, factor) => {
      if (levels > FEW_LEVELS) return;
      drawInterceptAgainstLevels(chain, factor);
      drawScalesGivenLevels(chain, factor, adapts);
    });
  }
}
