// Warm-up learns in windows that double in length. What a window finds shapes the proposals of the next, and what the
// last one finds stays for good.
import { LANES } from '../../../kernels/kernels.js';
import { addSymmetricProduct, combine } from '../../shared/level-algebra.js';
import { isFree } from '../../shared/scale.js';
import { copyVectors, type Chain } from '../chain.js';
import { RowReader } from '../rows/reader.js';
import { learnFamilyDirections } from '../updates/family.js';
import { learnThresholds } from '../updates/thresholds.js';
import { learnCoreWeights } from './core-weights.js';
import { chooseScaleMethod } from './scale-method.js';

/** Before this window the chains are still on their way, and what is measured is soon out of date. */
const FIRST_SETTLED_WINDOW = 3;
/** The variance of the effects from which the stretch pays for its passes, and the cells below which they cost nothing. */
const STRETCHED_VARIANCE = { categories: 1.5, answers: 4 };
const FEW_CELLS = 1000;

export function isLearning({ design: { windowEnds } }: Chain, adaptation: number | null): boolean {
  return adaptation !== null && adaptation < windowEnds[windowEnds.length - 1];
}

/** Needs the current point read with its curvature. */
export function observeLevels({ chain: { kernels }, own: { window, current, curvature } }: RowReader): void {
  combine(kernels, window.curvature, 1, curvature, window.curvature);
  combine(kernels, window.gradient, 1, current.gradient, window.gradient);
  combine(kernels, window.effects, 1, current.effects, window.effects);
}

/** H̃ is the mean curvature, and h = ḡ + H̃ā gives the surrogate the mean gradient at the mean effects. */
export function learnSurrogate({ chain, own: { window, surrogate } }: RowReader, sweeps: number): void {
  const { state, kernels } = chain;
  const sums = [...window.curvature, ...window.gradient, ...window.effects];
  for (const vector of sums) kernels.scale(state.spread.fill(1 / sweeps), vector);
  copyVectors(chain, window.curvature, surrogate.curvature);
  copyVectors(chain, window.gradient, surrogate.pull);
  addSymmetricProduct(kernels, 1, surrogate.curvature, window.effects, surrogate.pull);
  for (const vector of sums) kernels.fillFrom(null, vector);
}

function wantsStretch({ design, state }: Chain): boolean {
  const scales = state.factors.flatMap(({ covariance }) => covariance.scales);
  if (!design.hasLatentScale || !scales.every(isFree)) return false;
  const variance = scales.reduce((total, { precision }) => total + (1 / precision[0] + 1 / precision[1]) / LANES, 0);
  return design.cells < FEW_CELLS || variance > STRETCHED_VARIANCE[state.thresholds ? 'categories' : 'answers'];
}

/** Call it after each sweep of warm-up, with that sweep's number. */
export function closeWindow(chain: Chain, adaptation: number): void {
  const { design, state } = chain;
  const index = design.windowEnds.indexOf(adaptation + 1);
  if (index < 0) return;
  const rate = index < FIRST_SETTLED_WINDOW ? 1 : 0.5;
  state.factors.forEach((_, factor) => {
    const rows = new RowReader(chain, factor);
    learnSurrogate(rows, adaptation + 1 - (index ? design.windowEnds[index - 1] : 0));
    learnCoreWeights(rows, rate);
    chooseScaleMethod(rows, rate);
    if (factor !== design.smallest) return;
    if (state.thresholds) learnThresholds(rows, state.thresholds, rate);
    if (index >= FIRST_SETTLED_WINDOW) learnFamilyDirections(rows);
  });
  state.stretch.isOn[0] = Number(wantsStretch(chain));
}
