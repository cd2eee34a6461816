// The family's own parameters, such as the negative binomial's shape, given the levels. Each moves along a direction in
// which the intercept and the parameters before it follow, as warm-up finds them to: the more zeros are inflated, the
// higher the mean of the other counts. One that the rows pin down takes a Langevin step, and any other is sliced.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { logistic } from '../../../math/special.js';
import { logOddsDensity, logScaleDensity } from '../../../priors/prior.js';
import { slice } from '../../shared/slice.js';
import { addSum, type Chain } from '../chain.js';
import { logLeftOut, type FamilyDesign } from '../design/family.js';
import type { FamilyMove } from '../family-state.js';
import { langevinMove } from '../langevin.js';
import { addLocationTerms } from '../locations.js';
import { VALUE, type RowReader } from '../rows/reader.js';
import type { LevelPoint } from '../state.js';

const PROBE = 1e-2;
/** In standard deviations. */
const GRADIENT_PROBE = 0.1;
/** A parameter with this precision is nearly Gaussian. */
const NEARLY_GAUSSIAN = 150;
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

function logPrior({ prior, isChance, least, most }: FamilyDesign, free: number): number {
  if (prior.kind === 'constant') return 0;
  return free >= least && free <= most ? (isChance ? logOddsDensity : logScaleDensity)(prior, free) : -Infinity;
}

/** The log posterior, from each level's log likelihood. */
function sumDensity(chain: Chain, logLikelihood: Lanes, total: Lanes): Lanes {
  const { design, state } = chain;
  const { free } = state.family;
  addSum(chain, 1, logLikelihood, total.fill(0));
  addLocationTerms(chain, total);
  for (let i = 0; i < LANES * design.family.length; i++) total[i & 1] += logPrior(design.family[i >> 1], free[i]);
  for (let lane = 0; lane < LANES; lane++) total[lane] += logLeftOut(design, free[lane]);
  return total;
}

/** Coordinate 0 is the intercept, and the parameters follow it. */
function coordinates({ state }: Chain): Lanes {
  return Float64Array.of(state.fixed.values[0], state.fixed.values[1], ...state.family.free);
}

/** Goes to origin + distance · direction. */
function moveTo(chain: Chain, origin: Lanes, direction: Lanes, distance: Lanes): void {
  const { fixed, family } = chain.state;
  for (let i = 0; i < origin.length; i++) {
    const value = origin[i] + distance[i & 1] * direction[i];
    if (i < LANES) fixed.values[i] = value;
    else family.free[i - LANES] = value;
  }
  publishFamily(chain);
}

function readDensity(rows: RowReader, point: LevelPoint, total: Lanes): Lanes {
  rows.read(point, VALUE);
  return sumDensity(rows.chain, point.logLikelihood, total);
}

const [distance, density, beside] = Array.from({ length: 3 }, () => new Float64Array(LANES));

function sliceParameter(rows: RowReader, { direction, sliceWidth }: FamilyMove, adapts: boolean): void {
  const { chain, own } = rows;
  const origin = coordinates(chain);
  let hasMoved = false;
  const logDensity = (trial: Lanes, out: Lanes): void => {
    moveTo(chain, origin, direction, trial);
    if (hasMoved) readDensity(rows, own.current, out);
    else sumDensity(chain, own.current.logLikelihood, out);
    hasMoved = true;
  };
  slice(chain.random, distance.fill(0), sliceWidth, adapts, logDensity, EFFORT);
}

/** Three passes, where a slice takes about six. The gradient is a finite difference, which needs no kernel of its own. */
function stepParameter(rows: RowReader, { direction, langevin, step }: FamilyMove, adapts: boolean): void {
  const { chain, own } = rows;
  const { matrix, gradient, move, margin } = langevin;
  const origin = coordinates(chain);
  const offered = { ...own.offered, effects: own.current.effects };
  const probe = (lane: number): number => GRADIENT_PROBE / Math.sqrt(matrix[lane]);
  langevinMove(chain, langevin, step, adapts ? 'adapt' : 'sample', (isMoved) => {
    if (!isMoved) sumDensity(chain, own.current.logLikelihood, density);
    for (let lane = 0; lane < LANES; lane++) distance[lane] = (isMoved ? move[lane] : 0) + probe(lane);
    moveTo(chain, origin, direction, distance);
    readDensity(rows, offered, beside);
    if (isMoved) {
      moveTo(chain, origin, direction, move);
      readDensity(rows, offered, density);
    }
    for (let lane = 0; lane < LANES; lane++) {
      const slope = (beside[lane] - density[lane]) / probe(lane) + (probe(lane) * matrix[lane]) / 2;
      gradient[lane] = Number.isFinite(slope) ? slope : 0;
    }
    return density;
  });
  moveTo(chain, origin, direction, move);
  chain.kernels.choose(margin, offered.logLikelihood, own.current.logLikelihood);
}

/** Needs the current point's log likelihoods, and keeps those alone current. */
export function drawFamilyParameters(rows: RowReader, adapts: boolean): void {
  const { design, state } = rows.chain;
  state.family.moves.forEach((move, index) => {
    if (design.family[index].prior.kind === 'constant') return;
    (move.isStepped[0] ? stepParameter : sliceParameter)(rows, move, adapts);
  });
}

/** Makes the directions conjugate under the Hessian, by Gram–Schmidt on finite differences, and picks each one's move. */
export function learnFamilyDirections(rows: RowReader): void {
  const { design, state } = rows.chain;
  if (design.family.length === 0) return;
  const origin = coordinates(rows.chain);
  const axis = (index: number): Lanes => new Float64Array(origin.length).fill(1, LANES * index, LANES * (index + 1));
  const at = (direction: Lanes, by: number): Lanes => {
    moveTo(rows.chain, origin, direction, distance.fill(by));
    return readDensity(rows, rows.own.current, new Float64Array(LANES));
  };
  const centre = at(origin, 0);
  const bendAlong = (direction: Lanes): Lanes => {
    const [above, below] = [at(direction, PROBE), at(direction, -PROBE)];
    return centre.map((value, lane) => 2 * value - above[lane] - below[lane]);
  };

  const earlier = design.fixed.hasIntercept ? [{ direction: axis(0), bend: bendAlong(axis(0)) }] : [];
  design.family.forEach(({ prior }, index) => {
    if (prior.kind === 'constant') return;
    const [own, { direction, langevin, isStepped }] = [axis(index + 1), state.family.moves[index]];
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
    const bend = bendAlong(direction);
    earlier.push({ direction, bend });
    langevin.matrix.set(bend.map((value) => value / PROBE ** 2));
    isStepped[0] = Number(langevin.matrix.every((precision) => precision > NEARLY_GAUSSIAN && precision < Infinity));
  });
  at(origin, 0);
}
