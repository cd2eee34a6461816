// Binds the WebAssembly kernels that read rows.
import type { RowKernelName, RowKernels } from './row-kernels.js';
import { from, type Exports } from './wasm.js';

export type RowExports = Exports<keyof RowKernels | RowKernelName | 'weightedLogisticProducts' | 'chooseEach'>;

export function simdRowKernels(wasm: RowExports): RowKernels {
  return {
    addTerm: ({ column, codes, values }, first, coefficients, base, target) =>
      wasm.addTerm(
        base.length >> 1,
        from(codes, first),
        from(values, first),
        from(coefficients, 2 * column),
        base.byteOffset,
        target.byteOffset,
      ),
    sumTerm: ({ column, codes, values }, first, source, sums) =>
      wasm.sumTerm(
        source.length >> 1,
        from(codes, first),
        from(values, first),
        source.byteOffset,
        from(sums, 2 * column),
        codes ? (sums.length >> 1) - column : 1,
      ),
    addByLevel: ({ starts }, { first, firstLevel }, values, effects, target) =>
      wasm.addByLevel(
        target.length >> 1,
        starts.byteOffset,
        firstLevel,
        first,
        from(values, first),
        effects.byteOffset,
        target.byteOffset,
      ),
    sumByLevel: ({ starts, counts }, { first, firstLevel }, left, right, source, sums) =>
      wasm.sumByLevel(
        source.length >> 1,
        starts.byteOffset,
        counts.byteOffset,
        firstLevel,
        first,
        from(left, first),
        from(right, first),
        source.byteOffset,
        sums.byteOffset,
      ),
    weigh: (weights, first, target) => wasm.weigh(target.length >> 1, from(weights, first), target.byteOffset),
    likelihood: ({ name, response, sizes, mills }, first, parameters, predictor, logDensities, derivatives) =>
      wasm[name](
        predictor.length >> 1,
        from(response, first),
        from(sizes, first),
        parameters.byteOffset,
        predictor.byteOffset,
        logDensities.byteOffset,
        from(derivatives?.slopes),
        from(derivatives?.curvatures),
        from(derivatives?.upperSlopes),
        mills.byteOffset,
      ),

    exponentiate: (source, shift, target) =>
      wasm.exponentiate(source.length >> 1, source.byteOffset, from(shift), target.byteOffset),
    multiplyRows(lookups, target) {
      for (let index = 0; index < lookups.length; index += 3) {
        const [first, second, third] = [lookups[index], lookups.at(index + 1), lookups.at(index + 2)];
        wasm.multiplyRows(
          first.codes.length,
          first.codes.byteOffset,
          first.source.byteOffset,
          from(second?.codes),
          from(second?.source),
          from(third?.codes),
          from(third?.source),
          index ? target.byteOffset : 0,
          target.byteOffset,
        );
      }
    },
    poissonProducts: (multipliers, totals, { effects, events }, { logLikelihood, gradient, curvature }) =>
      wasm.poissonProducts(
        totals.length >> 1,
        multipliers.byteOffset,
        totals.byteOffset,
        effects.byteOffset,
        events.byteOffset,
        logLikelihood.byteOffset,
        gradient.byteOffset,
        from(curvature),
      ),
    sumProducts: ({ starts, codes, source, patterns, patternValues, weights, multipliers }, totals, patternSlopes) =>
      wasm.sumProducts(
        starts.length - 1,
        starts.byteOffset,
        from(codes),
        source.byteOffset,
        from(patterns),
        patternValues.byteOffset,
        from(weights),
        multipliers.byteOffset,
        totals.byteOffset,
        from(patternSlopes),
        patternValues.length >> 1,
      ),
    logisticProducts: (
      { starts, codes, source, patterns, patternValues, weights, multipliers },
      terms,
      dispersion,
      sums,
    ) =>
      (weights || dispersion ? wasm.weightedLogisticProducts : wasm.logisticProducts)(
        starts.length - 1,
        starts.byteOffset,
        from(codes),
        source.byteOffset,
        from(patterns),
        patternValues.byteOffset,
        multipliers.byteOffset,
        terms.effects.byteOffset,
        terms.events.byteOffset,
        sums.logLikelihood.byteOffset,
        sums.gradient.byteOffset,
        from(sums.curvature),
        from(sums.patternSlopes),
        terms.shift.byteOffset,
        terms.extent,
        from(weights),
        from(dispersion?.counts),
        from(dispersion?.shape),
        patternValues.length >> 1,
      ),

    fillFrom: (scalar, target) => wasm.fillFrom(target.length >> 1, from(scalar), target.byteOffset),
    choose: (margins, source, target) =>
      (margins.length > 2 ? wasm.chooseEach : wasm.choose)(
        source.length >> 1,
        margins.byteOffset,
        source.byteOffset,
        target.byteOffset,
      ),
    sumLogs: (source, out) => wasm.sumLogs(source.length >> 1, source.byteOffset, out.byteOffset),
  };
}
