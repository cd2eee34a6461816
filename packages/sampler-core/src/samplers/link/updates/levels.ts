// Given all else a factor's levels are independent, so each has a Metropolis step of its own. The proposal is the
// Langevin one of ../langevin.ts with S = H̃ + Q = LLᵀ, and one pass over the rows judges them all.
import type { Lanes } from '../../../kernels/kernels.js';
import type { LevelStep } from '../../../kernels/levels.js';
import { applyPrecision } from '../../shared/covariance.js';
import { addInnerProducts, combine, factorise, solveLower, solveUpper } from '../../shared/level-algebra.js';
import { addDots, copyVectors, takeOffer } from '../chain.js';
import { GRADIENT, type RowReader } from '../rows/reader.js';
import type { LevelPoint } from '../state.js';

/** More than a right angle sends a level to the far side of its mean, which speeds up its σ as well. */
const ANGLE = 1.15 * (Math.PI / 2);
/** In standard deviations. From a steep tail a longer drift overshoots, and could not be undone. */
const MAX_DRIFT = 4.5;
const LEAP: LevelStep = { drift: 1 - Math.cos(ANGLE), spread: Math.sin(ANGLE), limit: MAX_DRIFT };
/** Far out in a skewed level's tail every leap is refused. A Newton step with a wide spread gets back from there. */
const WIDE: LevelStep = { drift: 1, spread: 1.6, limit: MAX_DRIFT };
const STEPS = [LEAP, LEAP, WIDE];

/** Sets `drift` to L⁻¹(g − Qa), and adds sign · (ℓ − ½ aᵀQa) to the score. */
function whitenedPull({ chain: { kernels }, own }: RowReader, point: LevelPoint, sign: number): void {
  const { covariance, current, drift, score } = own;
  applyPrecision(kernels, covariance, point.effects, drift);
  kernels.addScaled(score, sign, point.logLikelihood, score);
  addInnerProducts(kernels, -0.5 * sign, point.effects, drift, score);
  combine(kernels, point.gradient, -1, drift, drift);
  solveLower(kernels, current.factor, drift);
}

function moveIntercepts(rows: RowReader, step: LevelStep): void {
  const { kernels, random } = rows.chain;
  const { covariance, current, offered, surrogate, noise, drift, score } = rows.own;
  const [[precision], [uniforms]] = [covariance.precision, drift];
  const room = { steps: noise[0], deviations: current.factor[0], score };
  random.fillNormal(room.steps);
  kernels.offerLevels(current, surrogate.curvature[0], precision, step, room, offered.effects[0]);
  rows.read(offered, GRADIENT);
  random.fillUniform(uniforms);
  kernels.judgeLevels(offered, precision, step, room, uniforms, current);
}

function moveVectors(rows: RowReader, step: LevelStep): void {
  const { chain, own } = rows;
  const { kernels, random } = chain;
  const { covariance, current, offered, noise, drift, score } = own;
  const addDrift = (target: readonly Lanes[]): void =>
    drift.forEach((levels, r) => {
      kernels.clamp(step.limit, levels);
      kernels.addScaled(target[r], step.drift, levels, target[r]);
    });

  // The score becomes the log acceptance ratio, less the log of a uniform draw. `noise` becomes the whitened step.
  factorise(kernels, own.surrogate.curvature, covariance.precision, current.factor);
  kernels.fillFrom(null, score);
  whitenedPull(rows, current, -1);
  for (const levels of noise) random.fillNormal(levels);
  addInnerProducts(kernels, 0.5, noise, noise, score);
  for (const levels of noise) kernels.addScaled(levels, step.spread - 1, levels, levels);
  addDrift(noise);
  copyVectors(chain, noise, offered.effects);
  solveUpper(kernels, current.factor, offered.effects);
  combine(kernels, offered.effects, 1, current.effects, offered.effects);

  rows.read(offered, GRADIENT);
  whitenedPull(rows, offered, 1);
  addDrift(noise);
  addInnerProducts(kernels, -0.5 / step.spread ** 2, noise, noise, score);
  random.fillUniform(noise[0]);
  kernels.subtractLog(noise[0], score);
  takeOffer(chain, score, offered, current);
}

/** Needs the current point read, and keeps its sums current. */
export function moveLevels(rows: RowReader): void {
  const { block, own } = rows;
  if (own.noise.length === 0) return;
  const step = STEPS[(own.levelMoves[0] = (own.levelMoves[0] + 1) % STEPS.length)];
  (block.isPlain ? moveIntercepts : moveVectors)(rows, step);
}

/** A Newton step of at most `reach` for the levels that it improves. Adds the squared length of the whole step to `decrement`. */
export function climbLevels(rows: RowReader, reach: number, decrement: Lanes): void {
  const { chain, own } = rows;
  const { kernels } = chain;
  const { covariance, current, offered, drift, score } = own;
  factorise(kernels, own.surrogate.curvature, covariance.precision, current.factor);
  kernels.fillFrom(null, score);
  whitenedPull(rows, current, -1);
  addDots(chain, 1, drift, drift, decrement);
  solveUpper(kernels, current.factor, drift);
  for (const levels of drift) kernels.clamp(reach, levels);
  combine(kernels, current.effects, 1, drift, offered.effects);
  rows.read(offered, GRADIENT);
  whitenedPull(rows, offered, 1);
  takeOffer(chain, score, offered, current);
}
