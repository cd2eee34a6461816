// The core β and the covariances of its factors, given its system (S, b).
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { refreshPrecision } from '../../shared/covariance.js';
import { copy } from '../../shared/level-algebra.js';
import { drawCollapsedScale, isFree } from '../../shared/scale.js';
import { numericalFailure } from '../../shared/slice.js';
import type { CoreFactor } from '../design/core.js';
import { drawJointScales } from '../slopes/joint-scales.js';
import type { Chain } from '../state.js';

function fillRidge(ridge: Lanes, start: number, levels: number, precision: Lanes): void {
  for (let i = 2 * start; i < 2 * (start + levels); i++) ridge[i] = precision[i & 1];
}

/** The prior precision Q of a factor's levels, from the column `start`: its diagonal is a ridge, and `system` gains the rest. */
function placePrior(
  { design, state }: Chain,
  { factor, levels }: CoreFactor,
  start: number,
  ridge: Lanes,
  system: Lanes,
): void {
  const { covariance } = state.factors[factor];
  if (!design.factors[factor].hasSlopes) return fillRidge(ridge, start, levels, covariance.scales[0].precision);
  refreshPrecision(covariance);
  for (let r = 0; r < covariance.scales.length; r++) {
    fillRidge(ridge, start + r * levels, levels, covariance.precision[triangle(r) + r]);
    for (let c = 0; c < r; c++) {
      const entry = covariance.precision[triangle(r) + c];
      for (let level = start; level < start + levels; level++) {
        const place = LANES * (triangle(level + r * levels) + level + c * levels);
        for (let lane = 0; lane < LANES; lane++) system[place + lane] += entry[lane];
      }
    }
  }
}

/** Fills the ridge, and returns the system that goes with it, for the priors of all core factors but `except`. */
function systemWithPriors(chain: Chain, except: CoreFactor | null): Lanes {
  const { system, correlated, ridge } = chain.state.core;
  const target = correlated.length ? correlated : system;
  copy(chain.kernels, system, target);
  for (const own of chain.design.core.factors) if (own !== except) placePrior(chain, own, own.start, ridge, target);
  return target;
}

/**
 * A core factor's covariance with β integrated out too: its log likelihood is ½ log|Λ| − ½ log|S| + ½ bᵀS⁻¹b. The other
 * columns are eliminated once, so that each evaluation factorises only the factor's own Schur complement.
 */
export function drawCoreScales(chain: Chain, member: number, adapts: boolean): void {
  const { design, state, kernels, random } = chain;
  const own = design.core.factors[member];
  const { levels, width, columnOrder, systemOrder, complement } = own;
  const { ridge, factor, scratchSystem, scratchRidge, correlated, joints } = state.core;
  const { covariance } = state.factors[own.factor];
  const [joint, scale] = [joints[member], covariance.scales[0]];
  if (!joint && !isFree(scale)) return;

  kernels.pick(systemOrder, systemWithPriors(chain, own), scratchSystem);
  kernels.pick(columnOrder, ridge, scratchRidge);
  kernels.eliminate(design.core.width, design.core.width - width, scratchSystem, scratchRidge, factor, state.out);
  kernels.pick(complement, factor, scratchSystem);
  const base = joint ? scratchSystem.subarray(0, LANES * complement.length) : scratchSystem;
  const system = joint ? correlated : base;
  const logLikelihood = (): Lanes => {
    copy(kernels, base, system);
    placePrior(chain, own, 0, scratchRidge, system);
    kernels.eliminate(width, width, system, scratchRidge, factor, state.out);
    for (let lane = 0; lane < LANES; lane++)
      state.out[lane] += levels * (joint ? covariance.halfLogDeterminant[lane] : -scale.logScale[lane]);
    return state.out;
  };
  if (joint) drawJointScales(joint, random, adapts, logLikelihood);
  else drawCollapsedScale(scale, random, adapts, logLikelihood);
}

/** β ~ N(S⁻¹b, S⁻¹) */
export function drawCore(chain: Chain): void {
  const { design, state, kernels, random } = chain;
  const { width } = design.core;
  const { ridge, factor, values } = state.core;
  kernels.eliminate(width, width, systemWithPriors(chain, null), ridge, factor, state.out);
  if (!Number.isFinite(state.out[0] + state.out[1])) throw numericalFailure();
  random.fillNormal(values);
  kernels.backSubstitute(width, factor, values);
}
