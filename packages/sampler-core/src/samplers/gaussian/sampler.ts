// The engine for Gaussian models with random intercepts.
import type { Arena } from '../../kernels/arena.js';
import type { Kernels } from '../../kernels/kernels.js';
import type { Location } from '../../model/fixed-effects.js';
import { repeatedWeights } from '../../model/frequencies.js';
import type { Model } from '../../model/model.js';
import type { Random } from '../../random/random.js';
import type { Sampler, Scheme } from '../sampler.js';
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
  return {
    effects: state.effects,
    scales: state.scales,
    start: (adjust) => start(chain, adjust),
    sweep: (adaptation) => sweep(chain, scheme, adaptation !== null),
    read(lane, parameters, variances) {
      for (let index = 0; index < locations.length; index++)
        parameters[index] = locationValue(locations[index], state.core.values, null, lane);
      for (let index = 0; index < state.scales.length; index++)
        parameters[locations.length + index] = Math.exp(state.scales[index].logScale[lane]);
      for (let factor = 0; factor < variances.length; factor++)
        variances[factor] = parameters[locations.length + factor] ** 2;
    },
  };
}

/** Sweeps take differences of sums over all rows. This is their rounding error in the log density, at the given scales. */
export function roundingError({ design }: GaussianLayout, scales: readonly number[]): number {
  const widestInCore = Math.max(0, ...design.core.factors.map(({ factor }) => scales[factor]));
  return (
    (Number.EPSILON * Math.max(design.totalSquares, design.rows * widestInCore ** 2)) / scales[scales.length - 1] ** 2
  );
}
