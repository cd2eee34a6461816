// The exact moves between nested or disconnected factors, for each covariate that both have.
import { LANES } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { applyPrecision, refreshPrecision } from '../../shared/covariance.js';
import { shiftComponents, type Shifted } from '../../shared/shifts.js';
import type { Chain } from '../state.js';

/** Given a level's other coefficients, coefficient r has the precision Q_rr and deviates from its mean by (Qa)_r/Q_rr. */
function conditional({ state, kernels }: Chain, factor: number, r: number): Shifted {
  const { covariance, current, pull } = state.factors[factor];
  const [effects, precision] = [current.effects[r], covariance.precision[triangle(r) + r]];
  if (covariance.runs.some(({ start, size }) => start === r && size === 1))
    return { effects, deviations: effects, precision, scale: covariance.scales[r] };
  applyPrecision(kernels, covariance, current.effects, pull);
  for (let lane = 0; lane < LANES; lane++) state.out[lane] = 1 / precision[lane];
  kernels.scale(state.out, pull[r]);
  return { effects, deviations: pull[r], precision, scale: null };
}

export function shiftFactors(chain: Chain, adapts: boolean): void {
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
