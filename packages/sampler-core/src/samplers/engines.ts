// The two engines behind one interface.
import type { Arena } from '../kernels/arena.js';
import type { Kernels } from '../kernels/kernels.js';
import type { Model } from '../model/model.js';
import type { Random } from '../random/random.js';
import { layOutGaussian, openGaussian, type GaussianLayout } from './gaussian/sampler.js';
import { layOutGeneralised, openGeneralised, type GeneralisedLayout } from './generalised/sampler.js';
import type { Sampler, Scheme } from './sampler.js';

/** A design, and the state of each pair of chains. */
export type Layout = GaussianLayout | GeneralisedLayout;

export function layOut(arena: Arena, model: Model, scheme: Scheme, pairs: number): Layout {
  return model.cost.engine === 'gaussian'
    ? layOutGaussian(arena, model, scheme, pairs)
    : layOutGeneralised(arena, model, pairs);
}

export function openSampler(layout: Layout, pair: number, kernels: Kernels, random: Random): Sampler {
  return layout.engine === 'gaussian'
    ? openGaussian(layout, pair, kernels, random)
    : openGeneralised(layout, pair, kernels, random);
}
