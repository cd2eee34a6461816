// A latent term: its two factors, its rank, and the prior of its standard deviation.
import { ModelError } from '../messages/errors.js';
import type { GivenPriors } from '../priors/assign.js';
import { standardisePrior, type Prior } from '../priors/prior.js';
import type { LatentEncoding } from './covariates/latent-encoding.js';
import type { Factor } from './factor.js';
import type { Frame } from './frame.js';
import { describe, latentName, type Described } from './parameters.js';
import type { Scaling } from './units.js';

export interface LatentTerm extends LatentEncoding {
  /** In standard units. */
  prior: Prior;
  /** Of the Dirichlet prior on the dimensions' shares of their total precision. */
  concentration: number;
}

/** How many predictions are traced, to judge the vectors by something that does not rotate. */
export const PROBES = 24;

const MAX_CONCENTRATION = 12;

/**
 * Data cannot tell a spare dimension's scale from 0 until it is about large enough to show. Under a weak prior it wanders
 * over that whole range, the more slowly the more levels there are, and takes sigma along. This holds it near the top of
 * the range, and pulls a strong dimension down by about half a posterior standard deviation at most.
 */
function concentrationOf(sides: readonly Factor[]): number {
  const fewest = Math.min(...sides.map(({ labels }) => labels.length));
  return Math.min(MAX_CONCENTRATION, Math.max(1, 0.4 * Math.sqrt(fewest)));
}

export function describeLatent(
  { latent, encoding, factors }: Frame,
  priors: GivenPriors,
  { unit, defaultPrior }: Scaling,
  purpose: 'fit' | 'mixing',
): (Described & { term: LatentTerm; encoding: LatentEncoding }) | null {
  if (!latent) return null;
  if (purpose === 'mixing')
    throw new ModelError('invalid_model', 'A mixing analysis takes no latent() term.', ['formula']);
  const name = `sd_${latentName(encoding, latent)}`;
  const prior = priors.get(name)?.prior ?? defaultPrior(1);
  if (prior.kind === 'constant' || prior.kind === 'flat') {
    const message = `${name} cannot have a ${prior.kind} prior. Give it one of its own, such as normal(0, 1).`;
    throw new ModelError('invalid_prior', message, ['priors']);
  }
  const sides = latent.factors.map((factor) => factors[factor]);
  const lone = sides.find(({ labels }) => labels.length < 2);
  if (lone) throw new ModelError('invalid_model', `latent() needs two or more levels of "${lone.name}".`, ['formula']);
  const own = { ...latent, unit };
  const term = { ...own, prior: standardisePrior(prior, unit), concentration: concentrationOf(sides) };
  return { ...describe(name, prior, unit), term, encoding: own };
}
