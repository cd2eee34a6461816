// Keeps the curves of ../design/curves.ts in step with the parameters.
import { CURVE_LENGTH, KNOTS } from '../../../kernels/curves.js';
import type { Chain } from '../chain.js';

/** Null if the model has none. */
export function currentCurves({ design, state, kernels }: Chain): Float64Array | null {
  const [{ curves }, own] = [design, state.curves];
  if (!curves || !own) return null;
  if (own.parameters.every((value, i) => value === state.parameters[i])) return own.pieces;
  own.parameters.set(state.parameters);
  const { values, slopes } = own.atKnots;
  const likelihood = { ...design.factors[0].likelihood, response: curves.response, sizes: curves.sizes };
  for (let curve = 0; curve < curves.count; curve++) {
    kernels.likelihood(likelihood, curve * KNOTS, state.parameters, curves.knots, values, own.atKnots);
    kernels.fitCurve(values, slopes, own.pieces.subarray(curve * CURVE_LENGTH));
  }
  return own.pieces;
}
