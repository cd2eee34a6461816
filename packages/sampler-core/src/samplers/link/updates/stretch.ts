// Multiplies the whole latent scale by λ: thresholds, fixed effects, levels and their standard deviations.
// Where the effects dwarf the link's own noise, categories and yes-or-no answers show only their ratios, and one at a
// time they would creep. So it is with one or two answers to a level and a large variance.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { logScaleDensity } from '../../../priors/prior.js';
import { refreshPrecision } from '../../shared/covariance.js';
import { setScale } from '../../shared/scale.js';
import { COSTLY, slice } from '../../shared/slice.js';
import { addDots, addSum, type Chain } from '../chain.js';
import { addLocationTerms } from '../locations.js';
import { RowReader, VALUE } from '../rows/reader.js';
import { addGapTerms, publishThresholds } from './thresholds.js';

const [logStretch, applied] = [new Float64Array(LANES), new Float64Array(LANES)];
/** Keeps a trial's effects finite, whatever the slice's width has grown to. */
const MAX_WIDTH = 2;

/** Brings the state from `applied` to `wanted`. The intercept stretches together with the offsets' mean. */
function stretchTo(chain: Chain, wanted: Lanes): void {
  const { design, state, kernels } = chain;
  const { thresholds, fixed, spread: ratio } = state;
  for (let lane = 0; lane < LANES; lane++) {
    const step = wanted[lane] - applied[lane];
    applied[lane] = wanted[lane];
    ratio[lane] = Math.exp(step);
    for (const { covariance } of state.factors)
      for (const scale of covariance.scales) setScale(scale, lane, scale.logScale[lane] + step);
    for (let i = lane; thresholds && i < thresholds.logGaps.length; i += LANES) thresholds.logGaps[i] += step;
  }
  kernels.scale(ratio, fixed.values);
  for (let lane = 0; design.fixed.hasIntercept && lane < LANES; lane++)
    fixed.values[lane] += (ratio[lane] - 1) * design.meanOffset;
  for (const { current } of state.factors) for (const effects of current.effects) kernels.scale(ratio, effects);
  if (thresholds) publishThresholds(chain, thresholds, null);
}

/** The Jacobian is λ for each fixed effect and gap. That of the levels cancels with the change in their prior. */
export function stretchLatentScale(chain: Chain, adapts: boolean): void {
  const { design, state } = chain;
  const { thresholds, stretch } = state;
  applied.fill(0);
  slice(
    chain.random,
    logStretch.fill(0),
    stretch.width,
    adapts,
    (trial, out) => {
      stretchTo(chain, trial);
      const rows = new RowReader(chain, design.smallest);
      rows.read(rows.own.current, VALUE);
      addSum(chain, 1, rows.own.current.logLikelihood, out.fill(0));
      for (const { factor } of rows.block.others)
        addDots(chain, 1, design.factors[factor].events, state.factors[factor].current.effects, out);
      addLocationTerms(chain, out);
      if (thresholds) addGapTerms(chain, thresholds, out);
      for (let lane = 0; lane < LANES; lane++) {
        out[lane] += (design.fixed.width + (thresholds?.langevin.size ?? 0)) * trial[lane];
        for (const { covariance } of state.factors)
          for (const { prior, logScale } of covariance.scales) out[lane] += logScaleDensity(prior, logScale[lane]);
      }
    },
    COSTLY,
  );
  for (let lane = 0; lane < LANES; lane++) stretch.width[lane] = Math.min(MAX_WIDTH, stretch.width[lane]);
  for (const { covariance } of state.factors) refreshPrecision(covariance);
}
