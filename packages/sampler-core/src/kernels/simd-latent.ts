// Binds the kernels of assembly/latent.ts.
import { LANES } from './lanes.js';
import type { LatentKernels } from './latent.js';
import { from } from './simd-rows.js';

export function simdLatentKernels(wasm: Record<keyof LatentKernels, (...values: number[]) => number>): LatentKernels {
  return {
    gram: ({ rank, codes, vectors }, { first, count }, weights, responses, { tile, system }) =>
      wasm.gram(
        rank,
        count,
        from(codes, first),
        vectors.byteOffset,
        from(weights, LANES * first),
        from(responses, LANES * first),
        tile.byteOffset,
        system.byteOffset,
      ),
    dots: (left, { rank, codes, vectors }, { first, count }, constant, base, target) =>
      wasm.dots(
        rank,
        count,
        from(left.codes, first),
        left.vectors.byteOffset,
        from(codes, first),
        vectors.byteOffset,
        constant.byteOffset,
        from(base, LANES * first),
        target.byteOffset,
      ),
    sumSlopes: ({ rank, codes, vectors }, { first, count }, { weights, events }, evaluated, gradient, out) =>
      wasm.sumSlopes(
        rank,
        count,
        from(codes, first),
        vectors.byteOffset,
        from(weights, first),
        from(events, first),
        evaluated.predictor.byteOffset,
        evaluated.logDensities.byteOffset,
        evaluated.slopes.byteOffset,
        gradient.byteOffset,
        out.byteOffset,
      ),
    affine: (rank, matrix, source, target) =>
      wasm.affine(
        rank,
        matrix.length / (LANES * (rank + 1)),
        source.length / (LANES * rank),
        matrix.byteOffset,
        source.byteOffset,
        target.byteOffset,
      ),
    addScaledSystem: (scales, system, total) =>
      wasm.addScaledSystem(scales.length >> 1, scales.byteOffset, system.byteOffset, total.byteOffset),
  };
}
