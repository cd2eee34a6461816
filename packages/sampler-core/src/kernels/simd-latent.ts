// Binds the kernels of assembly/latent.
import { triangle } from '../math/packed.js';
import { LANES } from './lanes.js';
import { gramWidth, type LatentKernels } from './latent.js';
import { from, type Exports } from './wasm.js';

export function simdLatentKernels(wasm: Exports<keyof LatentKernels>): LatentKernels {
  return {
    tabulate: ({ first, end }, factors, vectors, offsets, { rank, inSingle, values }) =>
      wasm.tabulate(
        Number(inSingle),
        rank,
        first,
        end,
        factors.byteOffset,
        vectors.byteOffset,
        offsets.byteOffset,
        values.byteOffset,
      ),
    drawLevels: (rows, batch, regression, { room, total }) =>
      wasm.drawLevels(
        Number(regression.table.inSingle),
        Number(batch.isSparse),
        rows.rank,
        batch.first,
        batch.end,
        batch.order.byteOffset,
        rows.starts.byteOffset,
        rows.codes.byteOffset,
        from(rows.weights),
        rows.responses.byteOffset,
        regression.offsets.byteOffset,
        regression.table.values.byteOffset,
        regression.rootPrecision.byteOffset,
        regression.mean.byteOffset,
        regression.leans.byteOffset,
        regression.overshoot,
        regression.noise.byteOffset,
        from(regression.intercepts),
        regression.vectors.byteOffset,
        room.byteOffset,
        total.byteOffset,
        room.length / LANES,
        triangle(rows.rank + 1),
      ),
    sumResiduals: (rows, { first, end }, term, sums) =>
      wasm.sumResiduals(
        rows.rank,
        first,
        end,
        rows.starts.byteOffset,
        rows.codes.byteOffset,
        from(rows.weights),
        rows.responses.byteOffset,
        term.vectors.byteOffset,
        term.partners.byteOffset,
        term.constant.byteOffset,
        from(sums.byRow),
        sums.byLevel.byteOffset,
        sums.byPartner.byteOffset,
        sums.squares.byteOffset,
        sums.byPartner.length / LANES,
      ),
    rescale: (factors, origin, source, target) =>
      wasm.rescale(
        factors.length / LANES,
        source.length / factors.length,
        factors.byteOffset,
        from(origin),
        source.byteOffset,
        target.byteOffset,
      ),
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
        tile.length / LANES,
        triangle(gramWidth(rank)),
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
      wasm.affine(rank, source.length / (LANES * rank), matrix.byteOffset, source.byteOffset, target.byteOffset),
    addScaledSystem: (scales, system, total) =>
      wasm.addScaledSystem(scales.length >> 1, scales.byteOffset, system.byteOffset, total.byteOffset),
  };
}
