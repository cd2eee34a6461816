// The two engines behind one interface, each with or without a latent term.
import type { Arena } from '../kernels/arena.js';
import type { Kernels } from '../kernels/kernels.js';
import type { Model } from '../model/model.js';
import type { Random } from '../random/random.js';
import { layOutGaussian, openGaussian, type GaussianLayout } from './gaussian/sampler.js';
import { layOutBesideGaussian, layOutBesideLink, type GaussianLatent, type LinkLatent } from './latent/layout.js';
import { openBesideGaussian, openBesideLink } from './latent/sampler.js';
import { layOutLink, linkChain, openLink, type LinkLayout } from './link/sampler.js';
import type { Sampler, Scheme } from './sampler.js';

/** A design, and the state of each pair of chains. */
export type Layout =
  (GaussianLayout & { latent: GaussianLatent | null }) | (LinkLayout & { latent: LinkLatent | null });

/** With no levels to integrate out, every algorithm comes to drawing the fixed effects and then sigma. */
const UNGROUPED: Scheme = { algorithm: 'gibbs', parameterExpansion: false };

export function layOut(arena: Arena, model: Model, scheme: Scheme, pairs: number): Layout {
  const { latent } = model;
  if (model.cost.engine === 'gaussian') {
    const engine = layOutGaussian(arena, model, model.factors.length ? scheme : UNGROUPED, pairs);
    return { ...engine, latent: latent && layOutBesideGaussian(arena, model, latent, engine) };
  }
  const engine = layOutLink(arena, model, pairs);
  return { ...engine, latent: latent && layOutBesideLink(arena, model, latent, engine) };
}

export function openSampler(layout: Layout, pair: number, kernels: Kernels, random: Random): Sampler {
  if (layout.engine === 'gaussian') {
    return layout.latent
      ? openBesideGaussian(layout, layout.latent, pair, kernels, random)
      : openGaussian(layout, pair, kernels, random);
  }
  const chain = linkChain(layout, pair, kernels, random);
  return layout.latent ? openBesideLink(chain, layout.latent, pair) : openLink(chain);
}
