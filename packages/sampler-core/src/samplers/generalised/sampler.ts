// The engine for every family and for slopes.
import type { Arena } from '../../kernels/arena.js';
import type { Kernels } from '../../kernels/kernels.js';
import type { Model } from '../../model/model.js';
import type { Random } from '../../random/random.js';
import type { Sampler } from '../sampler.js';
import { readCovariance } from '../shared/covariance.js';
import { locationValue } from '../shared/locations.js';
import { buildDesign, type Design } from './design.js';
import { createState, type Chain, type State } from './state.js';
import { start, sweep } from './sweep.js';
import { tilesOf } from './tiles.js';

export interface GeneralisedLayout {
  engine: 'generalised';
  design: Design;
  states: State[];
}

export function layOutGeneralised(arena: Arena, model: Model, pairs: number): GeneralisedLayout {
  const design = buildDesign(arena, model);
  return { engine: 'generalised', design, states: Array.from({ length: pairs }, () => createState(arena, design)) };
}

export function openGeneralised(
  { design, states }: GeneralisedLayout,
  pair: number,
  kernels: Kernels,
  random: Random,
): Sampler {
  const state = states[pair];
  const chain: Chain = { design, state, tiles: tilesOf(state.rows, design.rows), kernels, random };
  return {
    effects: state.factors.flatMap(({ current }) => current.effects),
    scales: state.factors.flatMap(({ covariance }) => covariance.scales),
    start: (adjust) => start(chain, adjust),
    sweep: (adaptation) => sweep(chain, adaptation),
    read(lane, parameters, variances) {
      let index = 0;
      const write = (value: number): void => void (parameters[index++] = value);
      for (const location of design.locations)
        write(locationValue(location, state.fixed.values, state.thresholds?.values ?? null, lane));
      for (const { covariance } of state.factors)
        for (const { logScale } of covariance.scales) write(Math.exp(logScale[lane]));
      state.factors.forEach(
        ({ covariance }, factor) =>
          (variances[factor] = readCovariance(covariance, design.factors[factor].meanProducts, lane, write)),
      );
      if (state.extra) write(Math.exp(state.extra.logScale[lane]));
    },
  };
}
