// The two engines behind one interface.
import type { Arena } from '../kernels/arena.js';
import type { Kernels } from '../kernels/kernels.js';
import type { Model } from '../model/model.js';
import type { Random } from '../random/random.js';
import { layOutGaussian, openGaussian, type GaussianLayout } from './gaussian/sampler.js';
import { layOutLink, openLink, type LinkLayout } from './link/sampler.js';
import type { Sampler, Scheme } from './sampler.js';

/** A design, and the state of each pair of chains. */
export type Layout = GaussianLayout | LinkLayout;

/** With no levels to integrate out, every algorithm comes to drawing the fixed effects and then sigma. */
const UNGROUPED: Scheme = { algorithm: 'gibbs', parameterExpansion: false };

export function layOut(arena: Arena, model: Model, scheme: Scheme, pairs: number): Layout {
  return model.cost.engine === 'gaussian'
    ? layOutGaussian(arena, model, model.factors.length ? scheme : UNGROUPED, pairs)
    : layOutLink(arena, model, pairs);
}

export function openSampler(layout: Layout, pair: number, kernels: Kernels, random: Random): Sampler {
  return layout.engine === 'gaussian'
    ? openGaussian(layout, pair, kernels, random)
    : openLink(layout, pair, kernels, random);
}
