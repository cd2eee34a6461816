// The engine for Gaussian models.
import type { Arena } from '../../kernels/arena.js';
import type { Kernels } from '../../kernels/kernels.js';
import type { Location } from '../../model/fixed-effects.js';
import { repeatedWeights } from '../../model/frequencies.js';
import type { Model } from '../../model/model.js';
import type { Random } from '../../random/random.js';
import type { Sampler, Scheme } from '../sampler.js';
import { readCovariance } from '../shared/covariance.js';
import { locationValue } from '../shared/locations.js';
import { buildDesign, type Design } from './design/design.js';
import { partitionForCollapsing, separateFactors } from './design/partition.js';
import { start } from './start.js';
import { createState, type Chain, type State } from './state.js';
import { sweep } from './sweeps.js';

export interface GaussianLayout {
  engine: 'gaussian';
  scheme: Scheme;
  design: Design;
  locations: Location[];
  states: State[];
}

export function layOutGaussian(arena: Arena, model: Model, scheme: Scheme, pairs: number): GaussianLayout {
  const isAuto = scheme.algorithm === 'auto';
  // In every sum of squares a frequency acts as a weight. It differs only in the count of rows.
  const weighted = { ...model, sizes: repeatedWeights(model.sizes, model.frequencies) };
  const design = buildDesign(
    arena,
    weighted,
    isAuto ? partitionForCollapsing(weighted) : separateFactors(model),
    isAuto,
  );
  return {
    engine: 'gaussian',
    scheme,
    design,
    locations: model.locations,
    states: Array.from({ length: pairs }, () => createState(arena, design)),
  };
}

export function openGaussian(
  { scheme, design, locations, states }: GaussianLayout,
  pair: number,
  kernels: Kernels,
  random: Random,
): Sampler {
  const state = states[pair];
  const chain: Chain = { design, state, kernels, random };
  const scales = state.scales.slice(0, -1);
  return {
    effects: state.factors.flatMap(({ effects }) => effects),
    scales,
    start: (adjust) => start(chain, adjust),
    sweep: (adaptation) => sweep(chain, scheme, adaptation !== null),
    read(lane, parameters, variances) {
      let index = 0;
      const write = (value: number): void => void (parameters[index++] = value);
      for (const location of locations) write(locationValue(location, state.core.values, null, lane));
      for (const { logScale } of scales) write(Math.exp(logScale[lane]));
      for (let factor = 0; factor < variances.length; factor++) {
        const { hasSlopes, meanProducts } = design.factors[factor];
        const { covariance } = state.factors[factor];
        variances[factor] = hasSlopes
          ? readCovariance(covariance, meanProducts, lane, write)
          : 1 / covariance.scales[0].precision[lane];
      }
      write(Math.exp(state.residual.logScale[lane]));
    },
  };
}

/**
 * Sweeps take differences of sums over all rows. This is their rounding error in the log density, given sigma and the
 * variance that each factor adds to a row.
 */
export function roundingError(
  { design }: GaussianLayout,
  sigma: number,
  varianceOf: (factor: number) => number,
): number {
  const widestInCore = Math.max(0, ...design.core.factors.map(({ factor }) => varianceOf(factor)));
  return (Number.EPSILON * Math.max(design.totalSquares[0], design.rows * widestInCore)) / sigma ** 2;
}
