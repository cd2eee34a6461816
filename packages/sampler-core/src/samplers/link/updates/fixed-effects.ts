// Moves γ while one factor's levels give way by −P⁻¹Gδ, with G = ZᵀWX and P = ZᵀWZ + Q under weights W from warm-up.
// Were the likelihood Gaussian, this would be the collapsed sampler's draw of γ with those levels integrated out.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import { triangle } from '../../../math/packed.js';
import { applyPrecision } from '../../shared/covariance.js';
import { combine, factorise, solveLower, solveUpper } from '../../shared/level-algebra.js';
import { addDots, addSum, takeOffer } from '../chain.js';
import type { CorePattern } from '../design/block.js';
import { langevinMove, type Mode } from '../langevin.js';
import { addLocationTerms } from '../locations.js';
import type { RowReader, Wanted } from '../rows/reader.js';
import type { CoreState, LevelPoint } from '../state.js';

export const BY_PATTERN: Wanted = { gradient: true, patternSlopes: true };

/** V = L⁻¹G, and S = XᵀWX + Λ − VᵀV. L is left in the current point's `factor`. */
function collapseLevels({ chain, own }: RowReader, pattern: CorePattern, core: CoreState): void {
  const { design, state, kernels } = chain;
  const { whitenedCross, entries } = core;
  const { langevin } = state.fixed;
  const { factor } = own.current;
  factorise(kernels, core.curvature, own.covariance.precision, factor);
  kernels.addScaled(core.gram, 1, design.fixed.priorSystem, langevin.matrix);
  kernels.fillFrom(state.one, own.score);
  whitenedCross.forEach((whitened, r) => {
    let rest = core.cross[r];
    for (let c = 0; c < r; c++, rest = whitened) {
      kernels.scaleGroups(pattern.starts, factor[triangle(r) + c], whitenedCross[c], entries);
      kernels.addScaled(rest, -1, entries, whitened);
    }
    kernels.scaleGroups(pattern.starts, factor[triangle(r) + r], rest, whitened);
    kernels.subtractOuterProducts(pattern, whitened, own.score, langevin.system);
  });
}

/** Offers the levels their effects less L⁻ᵀVδ. */
function giveWay(
  { chain: { state, kernels }, own }: RowReader,
  pattern: CorePattern,
  { whitenedCross, entries }: CoreState,
): void {
  own.drift.forEach((levels, r) => {
    kernels.pick(pattern.columns, state.fixed.langevin.move, entries);
    kernels.multiply(entries, whitenedCross[r], entries);
    kernels.fillFrom(null, levels);
    kernels.sumTerm(pattern.entryLevels, 0, entries, levels);
  });
  solveUpper(kernels, own.current.factor, own.drift);
  combine(kernels, own.current.effects, -1, own.drift, own.offered.effects);
}

const total = new Float64Array(LANES);

/** The log density at a point that has been read, and its gradient along the move: Xᵀg − VᵀL⁻¹(g_j − Q a_j). */
function evaluate({ chain, block, own }: RowReader, pattern: CorePattern, core: CoreState, point: LevelPoint): Lanes {
  const { design, state, kernels } = chain;
  const { gradient, langevin } = state.fixed;
  const pull = own.drift;
  kernels.fillFrom(null, gradient);
  if (block.patterns) {
    for (const term of design.patterns.terms) kernels.sumTerm(term, 0, state.patterns.slopes, gradient);
  } else {
    addSum(chain, 1, point.gradient[0], gradient);
    for (let lane = 0; lane < LANES; lane++) gradient[lane] -= design.events.total;
  }

  applyPrecision(kernels, own.covariance, point.effects, pull);
  addSum(chain, 1, point.logLikelihood, total.fill(0));
  addDots(chain, -0.5, point.effects, pull, total);
  addLocationTerms(chain, total, { fixed: gradient });

  combine(kernels, pull, -1, point.gradient, pull);
  solveLower(kernels, own.current.factor, pull);
  pull.forEach((levels, r) => {
    kernels.scaleGroups(pattern.starts, levels, core.whitenedCross[r], core.entries);
    kernels.sumTerm(pattern.entryColumns, 0, core.entries, gradient);
  });
  for (let i = 0; i < langevin.gradient.length; i++) langevin.gradient[i] = gradient[i];
  return total;
}

/** Needs the current point read `BY_PATTERN`, and keeps its sums by level current. */
export function moveFixedEffects(rows: RowReader, mode: Mode): void {
  const { chain, block, own } = rows;
  const [pattern, { core, current, offered }] = [block.core, own];
  if (!pattern || !core) return;
  const { kernels } = chain;
  const { values, before, langevin } = chain.state.fixed;
  collapseLevels(rows, pattern, core);
  kernels.copy(values, before);
  langevinMove(chain, langevin, core.step, mode, (isMoved) => {
    if (!isMoved) return evaluate(rows, pattern, core, current);
    kernels.addScaled(before, 1, langevin.move, values);
    giveWay(rows, pattern, core);
    rows.read(offered, BY_PATTERN);
    return evaluate(rows, pattern, core, offered);
  });
  kernels.addScaled(before, 1, langevin.move, values);
  takeOffer(chain, langevin.margin, offered, current);
}
