// The linear maps whose largest eigenvalues are convergence rates. Each product costs one pass over the tables.
import { Arena } from '../kernels/arena.js';
import { LANES } from '../kernels/kernels.js';
import { simdKernels } from '../kernels/simd.js';
import { bucketRows } from '../math/buckets.js';
import { addMultiple, dot, sum } from '../math/vectors.js';
import { levelSums } from '../model/factor.js';
import type { Model } from '../model/model.js';
import type { Random } from '../random/random.js';
import { layOutGaussian } from '../samplers/gaussian/sampler.js';
import { start } from '../samplers/gaussian/start.js';
import { sweep } from '../samplers/gaussian/sweeps.js';
import { refreshBlock } from '../samplers/gaussian/updates/block.js';
import type { Algorithm } from '../samplers/sampler.js';
import { crossTabulate } from '../samplers/shared/cross-products.js';
import { transpose, type Sparse } from '../samplers/shared/sparse.js';
import type { LinearMap } from './arnoldi.js';

export interface SizedMap {
  map: LinearMap;
  dimension: number;
}

const NO_NOISE: Random = {
  uniform: () => 0.5,
  normal: () => 0,
  fillNormal: (target) => void target.fill(0),
  fillUniform: (target) => void target.fill(0.5),
};

/**
 * With known scales a sweep is x ↦ Bx + b + noise. With no noise, no response and no prior means, the sampler's own
 * sweep is B. The core is drawn before it is read, so the levels of the blocks are the whole state.
 */
export function autoregression(model: Model, algorithm: Algorithm, memory?: WebAssembly.Memory): SizedMap {
  const arena = new Arena(memory);
  const centred = { ...model, locations: model.locations.map((location) => ({ ...location, mean: 0 })) };
  const {
    scheme,
    design,
    states: [state],
  } = layOutGaussian(arena, centred, { algorithm, parameterExpansion: false }, 1);
  const chain = { design, state, kernels: simdKernels(arena.memory), random: NO_NOISE };
  start(chain);
  const vectors = state.blocks.flatMap(({ tiers }) => tiers.flatMap(({ effects }) => effects));
  return {
    dimension: sum(vectors.map(({ length }) => length / LANES)),
    map(source, target) {
      let index = 0;
      for (const effects of vectors) for (let i = 0; i < effects.length; i += LANES) effects[i] = source[index++];
      state.blocks.forEach((_, block) => refreshBlock(chain, block));
      sweep(chain, scheme, false);
      index = 0;
      for (const effects of vectors) for (let i = 0; i < effects.length; i += LANES) target[index++] = effects[i];
    },
  };
}

function multiply({ starts, columns, values }: Sparse, source: Float64Array, target: Float64Array): void {
  for (let row = 0; row < target.length; row++) {
    let total = 0;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) total += values[entry] * source[columns[entry]];
    target[row] = total;
  }
}

/**
 * The paper's auxiliary chain, which walks from a level of one factor to one of the other and back in proportion to
 * their weight. Its kernel is similar to MMᵀ with M = D₁^−½ N D₂^−½; the stationary direction √n is projected out.
 */
export function auxiliaryChain({ factors: [first, second], sizes }: Model): SizedMap {
  const table = crossTabulate(bucketRows(first.codes, first.labels.length), second.codes, second.labels.length, sizes);
  const [rowRoots, columnRoots] = [first, second].map((factor) => levelSums(factor, sizes).map(Math.sqrt));
  rowRoots.forEach((root, row) => {
    for (let entry = table.starts[row]; entry < table.starts[row + 1]; entry++)
      table.values[entry] /= root * columnRoots[table.columns[entry]];
  });
  const transposed = transpose(table);
  const between = new Float64Array(columnRoots.length);
  return {
    dimension: rowRoots.length,
    map(source, target) {
      multiply(transposed, source, between);
      multiply(table, between, target);
      addMultiple(target, -dot(rowRoots, target) / dot(rowRoots, rowRoots), rowRoots);
    },
  };
}
