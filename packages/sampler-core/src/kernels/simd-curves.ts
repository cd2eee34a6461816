// Binds the WebAssembly kernels for curves.
import type { CurveKernels, CurveRows, LevelSums, PlainLevels } from './curves.js';
import { from, type Exports } from './wasm.js';

function curveArguments(curves: Float64Array, { codes, blend }: CurveRows, first: number): number[] {
  const columns = [codes, blend?.values, blend?.secondCodes, blend?.secondValues];
  return [curves.byteOffset, ...columns.map((column) => from(column, first))];
}

function levelArguments(levels: PlainLevels, { logLikelihood, gradient, curvature }: LevelSums): number[] {
  const { rows, shift, effects, lookups } = levels;
  const others = [0, 1].flatMap((index) => [lookups.at(index)?.codes, lookups.at(index)?.source]);
  const arrays = [rows.starts, rows.counts, shift, effects, ...others, logLikelihood, gradient, curvature];
  return [rows.counts.length, ...arrays.map((array) => from(array))];
}

export function simdCurveKernels(wasm: Exports<keyof CurveKernels>): CurveKernels {
  return {
    fitCurve: (values, slopes, curve) => wasm.fitCurve(values.byteOffset, slopes.byteOffset, curve.byteOffset),
    readCurves: (curves, rows, first, predictor, values, slopes, curvatures) =>
      wasm.readCurves(
        predictor.length >> 1,
        ...curveArguments(curves, rows, first),
        predictor.byteOffset,
        values.byteOffset,
        from(slopes),
        from(curvatures),
      ) !== 0,
    sumCurves: (levels, sums, weights, curves, rows) =>
      wasm.sumCurves(...levelArguments(levels, sums), from(weights), ...curveArguments(curves, rows, 0)) !== 0,
    sumStudent: (levels, sums, response, parameters) =>
      wasm.sumStudent(...levelArguments(levels, sums), response.byteOffset, parameters.byteOffset),
  };
}
