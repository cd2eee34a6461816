// The family's own parameters, such as the negative binomial's shape, given the levels. They are held as logarithms, or a
// chance as its log odds. Each is sliced along a direction in which the intercept and the parameters before it follow,
// as warm-up finds them to: the more zeros are inflated, the higher the mean of the other counts.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { logGamma, logistic } from '../../../math/special.js';
import { logOddsDensity, logScaleDensity } from '../../../priors/prior.js';
import { slice } from '../../shared/slice.js';
import { addSum, type Chain } from '../chain.js';
import type { FamilyDesign, Histogram } from '../design/design.js';
import { addLocationTerms } from '../locations.js';
import { VALUE, type RowReader } from '../rows/reader.js';

const MAX_SUMMED_LOGS = 16;
const PROBE = 1e-2;
/** These are often the slowest parameters, and so worth a wider slice than its passes would otherwise allow. */
const EFFORT = { jumpsPerWidth: 18 };
/** In e-folds, to either side of a typical value. */
const START_RANGE = 1.2;

function publishFamily({ design, state: { family, parameters } }: Chain): void {
  for (let i = 0; i < LANES * design.family.length; i++)
    parameters[i] = (design.family[i >> 1].isChance ? logistic : Math.exp)(family.free[i]);
}

export function startFamily(chain: Chain): void {
  const { design, state, random } = chain;
  for (let i = 0; i < LANES * design.family.length; i++) {
    const { prior, isChance, least } = design.family[i >> 1];
    const dispersed =
      (isChance ? -1 : Math.max(0, least + 2 * START_RANGE)) + START_RANGE * (2 * random.uniform(i & 1) - 1);
    state.family.free[i] =
      prior.kind === 'constant' ? Math.log(isChance ? prior.value / (1 - prior.value) : prior.value) : dispersed;
  }
  publishFamily(chain);
}

/** Σ log Γ(y + shape) − log Γ(shape) */
function logRisingFactorials({ values, counts }: Histogram, shape: number): number {
  let total = 0;
  let rising = 0;
  values.forEach((value, index) => {
    const previous = index ? values[index - 1] : 0;
    if (value - previous > MAX_SUMMED_LOGS) rising += logGamma(shape + value) - logGamma(shape + previous);
    else for (let count = previous; count < value; count++) rising += Math.log(shape + count);
    total += counts[index] * rising;
  });
  return total;
}

function logPrior({ prior, isChance, least, most }: FamilyDesign, free: number): number {
  if (prior.kind === 'constant') return 0;
  return free >= least && free <= most ? (isChance ? logOddsDensity : logScaleDensity)(prior, free) : -Infinity;
}

/** The log posterior, from the current point's sums. */
function sumDensity({ chain, own }: RowReader, total: Lanes): Lanes {
  const { design, state } = chain;
  const { free } = state.family;
  addSum(chain, 1, own.current.logLikelihood, total.fill(0));
  addLocationTerms(chain, total);
  for (let i = 0; i < LANES * design.family.length; i++) total[i & 1] += logPrior(design.family[i >> 1], free[i]);
  // What the negative binomial's kernel leaves out.
  for (let lane = 0; design.kernel === 'negbinomial' && lane < LANES; lane++)
    total[lane] += logRisingFactorials(design.histogram, Math.exp(free[lane])) - design.events.total * free[lane];
  return total;
}

/** Coordinate 0 is the intercept, and the parameters follow it. */
function coordinates({ state }: Chain): Lanes {
  return Float64Array.of(state.fixed.values[0], state.fixed.values[1], ...state.family.free);
}

/** Reads the rows at origin + distance · direction. */
function moveTo(rows: RowReader, origin: Lanes, direction: Lanes, distance: Lanes): void {
  const { fixed, family } = rows.chain.state;
  for (let i = 0; i < origin.length; i++) {
    const value = origin[i] + distance[i & 1] * direction[i];
    if (i < LANES) fixed.values[i] = value;
    else family.free[i - LANES] = value;
  }
  publishFamily(rows.chain);
  rows.read(rows.own.current, VALUE);
}

const distance = new Float64Array(LANES);

/** Needs the current point's log likelihoods, and keeps those alone current. */
export function drawFamilyParameters(rows: RowReader, adapts: boolean): void {
  const { chain } = rows;
  chain.design.family.forEach(({ prior }, index) => {
    if (prior.kind === 'constant') return;
    const { directions, widths } = chain.state.family;
    const origin = coordinates(chain);
    let hasMoved = false;
    const logDensity = (trial: Lanes, out: Lanes): void => {
      if (hasMoved) moveTo(rows, origin, directions[index], trial);
      hasMoved = true;
      sumDensity(rows, out);
    };
    slice(chain.random, distance.fill(0), widths[index], adapts, logDensity, EFFORT);
  });
}

/** Makes the directions conjugate under the Hessian, by Gram–Schmidt on finite differences. */
export function learnFamilyDirections(rows: RowReader): void {
  const { design, state } = rows.chain;
  if (design.family.length === 0) return;
  const origin = coordinates(rows.chain);
  const axis = (index: number): Lanes => new Float64Array(origin.length).fill(1, LANES * index, LANES * (index + 1));
  const at = (direction: Lanes, by: number): Lanes => {
    moveTo(rows, origin, direction, distance.fill(by));
    return sumDensity(rows, new Float64Array(LANES));
  };
  const centre = at(origin, 0);
  const bendAlong = (direction: Lanes): Lanes => {
    const [above, below] = [at(direction, PROBE), at(direction, -PROBE)];
    return centre.map((value, lane) => 2 * value - above[lane] - below[lane]);
  };

  const earlier = design.fixed.hasIntercept ? [{ direction: axis(0), bend: bendAlong(axis(0)) }] : [];
  design.family.forEach(({ prior }, index) => {
    if (prior.kind === 'constant') return;
    const [own, direction] = [axis(index + 1), state.family.directions[index]];
    const ownBend = bendAlong(own);
    direction.set(own);
    for (const other of earlier) {
      const both = bendAlong(own.map((value, i) => value + other.direction[i]));
      for (let i = 0; i < own.length; i++) {
        const [bend, mixed] = [other.bend[i & 1], (both[i & 1] - ownBend[i & 1] - other.bend[i & 1]) / 2];
        // Away from the mode, or against a bound, the Hessian says nothing.
        if (bend > 0 && mixed * mixed < bend * ownBend[i & 1] && ownBend[i & 1] < Infinity && bend < Infinity)
          direction[i] -= (mixed / bend) * other.direction[i];
      }
    }
    if (index + 1 < design.family.length) earlier.push({ direction, bend: bendAlong(direction) });
  });
  at(origin, 0);
}
