// The two engines behind one interface.
import type { Arena } from '../kernels/arena.js';
import type { Kernels, Lanes } from '../kernels/kernels.js';
import type { Model } from '../model/model.js';
import type { Random } from '../random/random.js';
import { layOutGaussian, openGaussian, type GaussianLayout } from './gaussian/sampler.js';
import { layOutGeneralised, openGeneralised, type GeneralisedLayout } from './generalised/sampler.js';
import type { Scale } from './shared/scale.js';

export type Algorithm = 'auto' | 'collapsed' | 'gibbs';

export interface Scheme {
  algorithm: Algorithm;
  parameterExpansion: boolean;
}

/** A pair of chains. */
export interface Sampler {
  /** The levels' effects, by term and then coefficient. */
  effects: Lanes[];
  /** Their standard deviations, in the same order. */
  scales: Scale[];
  /** `adjust` may move the effects and their scales from where they were put. */
  start(adjust: () => void): void;
  /** While `adaptation` is the number of the sweep, and not null, it may tune its proposals. */
  sweep(adaptation: number | null): void;
  /** Writes one chain's parameters, and the variance that each factor adds to an average row, in standard units. */
  read(lane: number, parameters: Float64Array, variances: Float64Array): void;
}

/** A design, and the state of each pair of chains. */
export type Layout = GaussianLayout | GeneralisedLayout;

/** The paper's model, with fixed effects: its sweeps need only tables, where all others read the rows. */
export function hasOnlyGaussianIntercepts({ likelihood, factors }: Model): boolean {
  return (
    likelihood === 'gaussian' &&
    factors.every(({ coefficients }) => coefficients.every(({ values }) => values === null))
  );
}

export function layOut(arena: Arena, model: Model, scheme: Scheme, pairs: number): Layout {
  return hasOnlyGaussianIntercepts(model)
    ? layOutGaussian(arena, model, scheme, pairs)
    : layOutGeneralised(arena, model, pairs);
}

export function openSampler(layout: Layout, pair: number, kernels: Kernels, random: Random): Sampler {
  return layout.engine === 'gaussian'
    ? openGaussian(layout, pair, kernels, random)
    : openGeneralised(layout, pair, kernels, random);
}
