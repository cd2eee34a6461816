// Learns the weights that shape the move of the fixed effects: each row's curvature, summed as that move needs it.
import { LANES, type Lanes } from '../../../kernels/kernels.js';
import type { TilePlace } from '../../../kernels/row-kernels.js';
import { gramMatrix } from '../../shared/cross-products.js';
import { addSum } from '../chain.js';
import type { CorePattern } from '../design/block.js';
import { publishCommon, type RowReader } from '../rows/reader.js';
import { eachTile, prepareTiles, sumOuterProducts } from '../rows/tiles.js';
import type { CoreState } from '../state.js';

/** cross += Σ w z xᵀ over the rows of a tile. `entryOf` is room for the entries of one level, by column. */
function sumCross(
  { chain, block }: RowReader,
  pattern: CorePattern,
  { first, firstLevel }: TilePlace,
  weights: Lanes,
  cross: readonly Lanes[],
  entryOf: Int32Array,
): void {
  const { starts, counts } = block.rows;
  const patternOf = block.patterns?.codes;
  const last = first + weights.length / LANES;
  for (let level = firstLevel; patternOf && starts[level] < last; level++) {
    for (let entry = pattern.starts[level]; entry < pattern.starts[level + 1]; entry++)
      entryOf[pattern.columns[entry]] = LANES * entry;
    const [from, to] = [Math.max(first, starts[level]), Math.min(last, starts[level] + counts[level])];
    for (let r = 0; r < cross.length; r++) {
      const [sums, covariate] = [cross[r], block.covariates[r]];
      for (const { start, codes, values } of chain.design.patterns.sets) {
        for (let row = from; row < to; row++) {
          const code = codes ? codes[patternOf[row]] : 0;
          if (code < 0) continue;
          const product = (values ? values[patternOf[row]] : 1) * (covariate ? covariate[row] : 1);
          sums[entryOf[start + code]] += product * weights[LANES * (row - first)];
          sums[entryOf[start + code] + 1] += product * weights[LANES * (row - first) + 1];
        }
      }
    }
  }
}

function sumRows(rows: RowReader, pattern: CorePattern, core: CoreState): void {
  const { chain, factor, block, own } = rows;
  const { design, state, kernels } = chain;
  const { sets, count } = design.patterns;
  const byPattern = state.patterns.slopes;
  const entryOf = new Int32Array(design.fixed.width);
  kernels.fillFrom(null, byPattern);
  publishCommon(chain);
  prepareTiles(chain, factor);
  const all = { first: 0, end: block.levels, room: state.parts[0].tile };
  eachTile(chain, factor, own.current.effects, { curvature: true }, all, (place, { curvatures }) => {
    kernels.scale(state.spread, curvatures);
    sumOuterProducts(chain, factor, place, curvatures, core.curvature);
    sumCross(rows, pattern, place, curvatures, core.cross, entryOf);
    if (block.patterns) kernels.sumTerm(block.patterns, place.first, curvatures, byPattern);
  });
  const weights = new Float64Array(count);
  for (let lane = 0; lane < LANES; lane++) {
    for (let index = 0; index < count; index++) weights[index] = byPattern[LANES * index + lane];
    gramMatrix(sets, weights, count).forEach((value, entry) => (core.gram[LANES * entry + lane] += value));
  }
}

/** Moves the weights the share `rate` of the way to the current ones. Needs the levels' surrogate. */
export function learnCoreWeights(rows: RowReader, rate: number): void {
  const { chain, block, own } = rows;
  const { state, kernels } = chain;
  const [pattern, { core }] = [block.core, own];
  if (!pattern || !core) return;
  if (block.patterns) {
    for (const sums of [core.gram, ...core.cross, ...core.curvature]) kernels.addScaled(sums, -rate, sums, sums);
    state.spread.fill(rate);
    return sumRows(rows, pattern, core);
  }
  // With an intercept alone, all three sums are the levels' curvature.
  const [curvature] = own.surrogate.curvature;
  for (const sums of [core.cross[0], core.curvature[0]]) kernels.copy(curvature, sums);
  addSum(chain, 1, curvature, core.gram.fill(0));
}
