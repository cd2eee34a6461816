// Binds the kernels of assembly/singles.
import type { SingleKernels } from './singles.js';
import { from, type Exports } from './wasm.js';

export function simdSingleKernels(wasm: Exports<keyof SingleKernels>): SingleKernels {
  return {
    exponentiateSingles: (source, shift, target) =>
      wasm.exponentiateSingles(source.length >> 1, source.byteOffset, from(shift), target.byteOffset),
    multiplySingles: (starts, codes, source, base, target) =>
      wasm.multiplySingles(
        starts.length - 1,
        starts.byteOffset,
        codes.byteOffset,
        source.byteOffset,
        from(base),
        target.byteOffset,
      ),
    logisticSingles: ({ starts, others, multipliers, patterns, room }, effects, events, sums) =>
      wasm.logisticSingles(
        starts.length - 1,
        starts.byteOffset,
        others.byteOffset,
        multipliers.byteOffset,
        effects.byteOffset,
        events.byteOffset,
        sums.logLikelihood.byteOffset,
        sums.gradient.byteOffset,
        from(sums.curvature),
        from(patterns),
        from(sums.patternSlopes),
        room.byteOffset,
        (sums.patternSlopes?.length ?? 0) >> 1,
      ),
  };
}
