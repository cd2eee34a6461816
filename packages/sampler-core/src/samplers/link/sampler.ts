// The engine for every family with a link.
import type { Arena } from '../../kernels/arena.js';
import { LANES, type Kernels } from '../../kernels/kernels.js';
import type { Model } from '../../model/model.js';
import type { Random } from '../../random/random.js';
import type { Sampler } from '../sampler.js';
import { readCovariance } from '../shared/covariance.js';
import { locationValue } from '../shared/locations.js';
import type { Chain } from './chain.js';
import { buildDesign, type Design } from './design/design.js';
import { PatternValues } from './rows/pattern-values.js';
import { sumTilePart } from './rows/tile-sums.js';
import { createState, type State } from './state.js';
import { sweep } from './sweep.js';
import { start } from './warm-up/start.js';

export interface LinkLayout {
  engine: 'link';
  design: Design;
  states: State[];
  /** What a checkpoint can leave out. */
  scratch: unknown;
}

export function layOutLink(arena: Arena, model: Model, pairs: number): LinkLayout {
  const design = buildDesign(arena, model);
  const states = Array.from({ length: pairs }, () => createState(arena, design));
  return { engine: 'link', design, states, scratch: states.map(({ singles }) => singles) };
}

export function linkChain({ design, states }: LinkLayout, pair: number, kernels: Kernels, random: Random): Chain {
  const state = states[pair];
  return { design, state, kernels, random, patterns: new PatternValues(design, state, kernels) };
}

export function openLink(chain: Chain): Sampler {
  const { design, state } = chain;
  return {
    effects: state.factors.flatMap(({ current }) => current.effects),
    scales: state.factors.flatMap(({ covariance }) => covariance.scales),
    start: (adjust) => start(chain, adjust),
    sweep: (adaptation) => sweep(chain, adaptation),
    runPart: (part, values) => sumTilePart(chain, part, values),
    read(lane, parameters, variances) {
      let index = 0;
      const write = (value: number): void => void (parameters[index++] = value);
      for (const location of design.locations)
        write(locationValue(location, state.fixed.values, state.thresholds?.values ?? null, lane));
      for (const { covariance } of state.factors)
        for (const { logScale } of covariance.scales) write(Math.exp(logScale[lane]));
      for (let factor = 0; factor < variances.length; factor++)
        variances[factor] = readCovariance(
          state.factors[factor].covariance,
          design.factors[factor].meanProducts,
          lane,
          write,
        );
      design.family.forEach((_, parameter) => write(state.parameters[LANES * parameter + lane]));
    },
  };
}
