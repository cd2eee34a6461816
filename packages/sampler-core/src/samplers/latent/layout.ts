// Lays a latent term out beside the engine that draws the rest of its model.
import type { Arena } from '../../kernels/arena.js';
import { indices } from '../../math/buckets.js';
import { PROBES, type LatentTerm } from '../../model/latent.js';
import type { Model } from '../../model/model.js';
import { hasSlopes } from '../../model/random-effects.js';
import { quickRandom } from '../../random/seeded.js';
import type { GaussianLayout } from '../gaussian/sampler.js';
import type { LinkLayout } from '../link/sampler.js';
import { createState, type Design, type State } from './chain.js';
import { gaussianRows, type GaussianRows } from './hosts/gaussian-rows.js';
import { createGaussianHost, type GaussianHostState } from './hosts/gaussian.js';
import { createLinkHost, linkRows, type LinkHostState, type LinkRows } from './hosts/link.js';

interface Hosted<Rows, HostState> {
  design: Design & { rows: Rows };
  states: { term: State; host: HostState }[];
}

export type GaussianLatent = Hosted<GaussianRows[], GaussianHostState>;
export type LinkLatent = Hosted<LinkRows, LinkHostState>;

function designOf(
  arena: Arena,
  { factors, response, fixed, locations, outline, familyPriors }: Model,
  { factors: members, rank, prior, concentration }: LatentTerm,
  positionOfLevel: readonly Int32Array[],
): Design {
  const sides = members.map((factor, side) => {
    const [own, other] = [factors[factor], factors[members[1 - side]]];
    return {
      factor,
      levels: own.labels.length,
      effect: hasSlopes(own) ? null : factors.slice(0, factor).flatMap(({ coefficients }) => coefficients).length,
      hasMean: !hasSlopes(other) && other.coefficients[0].prior.kind !== 'constant',
    };
  });
  // Each side's level comes from a row of its own, so a level is picked as often as it is met, and most pairs are new.
  const random = quickRandom(1);
  const pick = (factor: number): number =>
    positionOfLevel[factor][factors[factor].codes[Math.floor(random() * response.length)]];
  const end = outline.parameters.length;
  return {
    rank,
    prior,
    concentration,
    sides,
    counting: arena.integersFrom(indices(Math.max(...sides.map(({ levels }) => levels)))),
    probes: Array.from({ length: PROBES }, () => members.map(pick)),
    hasIntercept: fixed.hasIntercept,
    places: { scales: locations.length, own: end - 1 - familyPriors.length, end },
  };
}

export function layOutBesideGaussian(
  arena: Arena,
  model: Model,
  term: LatentTerm,
  engine: GaussianLayout,
): GaussianLatent {
  const rows = gaussianRows(arena, model, engine.design, term);
  const design = { ...designOf(arena, model, term, engine.design.positionOfLevel), rows };
  const states = engine.states.map(() => ({
    term: createState(arena, design),
    host: createGaussianHost(arena, engine.design, rows),
  }));
  return { design, states };
}

export function layOutBesideLink(arena: Arena, model: Model, term: LatentTerm, engine: LinkLayout): LinkLatent {
  const rows = linkRows(arena, engine.design, term.factors);
  const design = { ...designOf(arena, model, term, engine.design.positionOfLevel), rows };
  const states = engine.states.map(() => ({
    term: createState(arena, design),
    host: createLinkHost(arena, rows, term.rank),
  }));
  return { design, states };
}
