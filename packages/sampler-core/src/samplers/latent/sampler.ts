// An engine and a latent term, which take turns. To the engine the term is an offset that each chain has its own of.
import type { Kernels } from '../../kernels/kernels.js';
import type { Random } from '../../random/random.js';
import { openGaussian, type GaussianLayout } from '../gaussian/sampler.js';
import type { Chain as LinkChain } from '../link/chain.js';
import { openLink } from '../link/sampler.js';
import type { Sampler } from '../sampler.js';
import { JOBS } from '../shared/parts.js';
import { disperseScale } from '../shared/scale.js';
import { holdsScales, squaredLength } from './chain.js';
import type { Chain, Design, Host, State } from './chain.js';
import { GaussianHost, withOwnTables } from './hosts/gaussian.js';
import { LinkHost } from './hosts/link.js';
import type { GaussianLatent, LinkLatent } from './layout.js';
import { interceptVariance, publishVectors, readProbes, totalIntercepts } from './report.js';
import { drawGauge } from './updates/gauge.js';

/** ‖λ‖ starts within this many e-folds of this size. Vectors that start too short take long to find a pattern. */
const START = { size: 0.7, range: 0.7 };

function chainOf(engine: Sampler, design: Design, state: State, kernels: Kernels, random: Random): Chain {
  const intercepts = design.sides.map(({ effect }) =>
    effect === null ? null : { effects: engine.effects[effect], scale: engine.scales[effect] },
  );
  return { design, state, kernels, random, intercepts };
}

function disperse({ design, state: { scales, sides, total }, random }: Chain): void {
  disperseScale(total, random, START.size, START.range);
  for (let i = 0; i < scales.length; i++) scales[i] = Math.exp(total.logScale[i & 1]) / Math.sqrt(design.rank);
  for (const { vectors } of sides) random.fillNormal(vectors);
}

function together(engine: Sampler, chain: Chain, host: Host): Sampler {
  const { design, state, intercepts } = chain;
  return {
    effects: engine.effects.map(
      (own, index) => state.sides[design.sides.findIndex(({ effect }) => effect === index)]?.totals ?? own,
    ),
    scales: engine.scales,
    start(adjust) {
      disperse(chain);
      engine.start(() => {
        intercepts.forEach((own, side) => own && state.sides[side].totals.set(own.effects));
        adjust();
        intercepts.forEach((own, side) => own?.effects.set(state.sides[side].totals));
        host.receive();
        host.start?.();
      });
    },
    sweep(adaptation) {
      engine.sweep(adaptation);
      host.drawSides(adaptation);
      if (!holdsScales(adaptation)) drawGauge(chain, host.intercept);
      host.receive();
      totalIntercepts(chain);
      state.sweeps[0]++;
    },
    runPart: (part, values) => (values[0] === JOBS.sumTiles ? engine : host).runPart?.(part, values),
    read(lane, parameters, variances) {
      engine.read(lane, parameters, variances);
      const { scales, own, end } = design.places;
      parameters.copyWithin(own + 1, own, end - 1);
      parameters[own] = Math.sqrt(squaredLength(state.scales, lane));
      design.sides.forEach(({ factor, effect }, side) => {
        if (effect === null) return;
        variances[factor] = interceptVariance(chain, side, lane);
        parameters[scales + effect] = Math.sqrt(variances[factor]);
      });
    },
    latent: {
      scales: state.scales,
      vectors: state.sides.map(({ vectors }) => vectors),
      readProbes: (lane, target) => readProbes(chain, lane, target),
      publish: () => publishVectors(chain),
    },
  };
}

export function openBesideGaussian(
  layout: GaussianLayout,
  { design, states }: GaussianLatent,
  pair: number,
  kernels: Kernels,
  random: Random,
): Sampler {
  const { locations } = layout;
  const engineChain = {
    design: withOwnTables(layout.design, states[pair].host),
    state: layout.states[pair],
    kernels,
    random,
  };
  const engine = openGaussian({ ...layout, design: engineChain.design }, pair, kernels, random);
  const chain = chainOf(engine, design, states[pair].term, kernels, random);
  const intercept = design.hasIntercept ? { values: engineChain.state.core.values, thresholds: null, locations } : null;
  const host = new GaussianHost(chain, engineChain, design.rows, states[pair].host, intercept);
  return together(engine, chain, host);
}

export function openBesideLink(plain: LinkChain, { design, states }: LinkLatent, pair: number): Sampler {
  const [{ kernels, random }, { locations }] = [plain, plain.design];
  const engineChain = { ...plain, offsets: states[pair].host.offsets };
  const engine = openLink(engineChain);
  const chain = chainOf(engine, design, states[pair].term, kernels, random);
  const { fixed, thresholds } = engineChain.state;
  const intercept = design.hasIntercept
    ? { values: fixed.values, thresholds: thresholds?.values ?? null, locations }
    : null;
  const host = new LinkHost(chain, engineChain, design.rows, states[pair].host, intercept);
  return together(engine, chain, host);
}
