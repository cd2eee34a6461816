// The general pass in one kernel and with no tiles, for a factor with an intercept alone and at most two other terms.
import type { PlainLevels } from '../../../kernels/curves.js';
import type { Chain } from '../chain.js';
import type { LevelPoint } from '../state.js';
import { currentCurves } from './curves.js';
import { wantsDerivatives, type Wanted } from './tiles.js';

const MAX_LOOKUPS = 2;

/** Sets the sums of `point` without the events. False where it does not serve, or where the curves do not reach a row. */
export function sumPlainLevels(chain: Chain, factor: number, point: LevelPoint, wanted: Wanted): boolean {
  const { design, state, kernels, patterns, offsets } = chain;
  const { rows, others, weights, curveRows, likelihood, ...block } = design.factors[factor];
  const isStudent = design.kernel === 'student' && !weights;
  if (!(curveRows ?? isStudent) || offsets || wanted.thresholdSlopes) return false;

  const lookups = others.map(({ factor: other, codes }) => ({
    codes,
    source: state.factors[other].current.effects[0],
  }));
  if (block.patterns?.codes) lookups.push({ codes: block.patterns.codes, source: state.patterns.values });
  if (lookups.length === 0 || lookups.length > MAX_LOOKUPS || !design.factors.every(({ isPlain }) => isPlain))
    return false;
  if (block.patterns) patterns.asLinear();

  const plain: PlainLevels = { rows, shift: state.common, effects: point.effects[0], lookups };
  const sums = {
    logLikelihood: point.logLikelihood,
    gradient: wantsDerivatives(wanted) ? point.gradient[0] : null,
    curvature: wanted.curvature ? state.factors[factor].curvature[0] : null,
  };
  const curves = currentCurves(chain);
  if (curves && curveRows) return kernels.sumCurves(plain, sums, weights, curves, curveRows);
  if (!likelihood.response) return false;
  kernels.sumStudent(plain, sums, likelihood.response, state.parameters);
  return true;
}
