// Slices each standard deviation and partial correlation along the curve. It suits any posterior, at several passes each.
//
// Under a nonlinear link a wider spread of the levels changes the mean response, which the intercept must undo. So the
// intercept follows each σ by a slope that warm-up learns.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { slicePartial } from '../../shared/covariance.js';
import { isFree, sliceScale } from '../../shared/scale.js';
import { COSTLY } from '../../shared/slice.js';
import { copyVectors } from '../chain.js';
import { GRADIENT, VALUE, type RowReader } from '../rows/reader.js';
import type { FactorState } from '../state.js';
import { carryLevels, densityOnCurve, factorisePoint, standardiseLevels } from './scale-curve.js';

const [rise, base] = [new Float64Array(LANES), new Float64Array(LANES)];

/** How far the intercept has followed the scales from their anchors. It gives up far above them. */
function followScales({ covariance, coupling }: FactorState): void {
  for (let lane = 0; lane < LANES; lane++) {
    rise[lane] = 0;
    for (let r = 0; r < coupling.length; r++) {
      const { anchor, mixed, intercept } = coupling[r];
      const widening = Math.min(Math.exp(covariance.scales[r].logScale[lane]) - anchor[lane], 1 + 2 * anchor[lane]);
      if (intercept[lane] > 0) rise[lane] -= (widening * mixed[lane]) / intercept[lane];
    }
  }
}

/** Needs the current point read, and keeps its sums current. */
export function sliceCovariance(rows: RowReader, adapts: boolean): void {
  const { chain, own } = rows;
  const { covariance, current, offered } = own;
  const scales = covariance.scales.filter(isFree);
  const partials = covariance.runs.flatMap((run) => run.partials).filter(({ power }) => power !== null);
  if (scales.length + partials.length === 0) return;

  const { values } = chain.state.fixed;
  followScales(own);
  for (let lane = 0; lane < LANES; lane++) base[lane] = values[lane] - rise[lane];
  factorisePoint(rows, current);
  standardiseLevels(rows, rise);

  // The first evaluation of a slice is at the point where the last one ended.
  let latest = densityOnCurve(rows, current);
  let hasMoved = false;
  const logDensity = (): Lanes => {
    if (hasMoved) {
      followScales(own);
      for (let lane = 0; lane < LANES; lane++) values[lane] = base[lane] + rise[lane];
      carryLevels(rows, rise);
      rows.read(offered, VALUE);
      latest = densityOnCurve(rows, offered);
    }
    hasMoved = true;
    return latest;
  };
  for (const scale of scales) {
    sliceScale(scale, chain.random, adapts, logDensity, COSTLY);
    hasMoved = false;
  }
  for (const partial of partials) {
    slicePartial(partial, chain.random, adapts, logDensity, COSTLY);
    hasMoved = false;
  }
  copyVectors(chain, offered.effects, current.effects);
  rows.read(current, GRADIENT);
}
