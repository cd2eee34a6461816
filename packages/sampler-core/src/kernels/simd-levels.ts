// Binds the kernels of assembly/levels.ts.
import type { LevelKernels } from './levels.js';
import type { Exports } from './wasm.js';

export function simdLevelKernels(wasm: Exports<keyof LevelKernels>): LevelKernels {
  return {
    offerLevels: ({ effects, logLikelihood, gradient }, curvature, precision, step, room, offer) =>
      wasm.offerLevels(
        offer.length >> 1,
        effects[0].byteOffset,
        logLikelihood.byteOffset,
        gradient[0].byteOffset,
        curvature.byteOffset,
        precision.byteOffset,
        step.drift,
        step.spread,
        step.limit,
        room.steps.byteOffset,
        room.deviations.byteOffset,
        room.score.byteOffset,
        offer.byteOffset,
      ),
    judgeLevels: (offered, precision, step, room, uniforms, kept) =>
      wasm.judgeLevels(
        uniforms.length >> 1,
        offered.effects[0].byteOffset,
        offered.logLikelihood.byteOffset,
        offered.gradient[0].byteOffset,
        precision.byteOffset,
        step.drift,
        1 / step.spread ** 2,
        step.limit,
        room.steps.byteOffset,
        room.deviations.byteOffset,
        room.score.byteOffset,
        uniforms.byteOffset,
        kept.effects[0].byteOffset,
        kept.logLikelihood.byteOffset,
        kept.gradient[0].byteOffset,
      ),
    carryAlongCurve: (effects, { curvature, pull, skew }, ends, offer, out) =>
      wasm.carryAlongCurve(
        effects.length >> 1,
        effects.byteOffset,
        curvature[0].byteOffset,
        pull[0].byteOffset,
        skew.byteOffset,
        ends.byteOffset,
        offer.byteOffset,
        out.byteOffset,
      ),
    sumAlongCurve: ({ effects, logLikelihood, gradient }, { curvature, pull, skew }, precision, out) =>
      wasm.sumAlongCurve(
        logLikelihood.length >> 1,
        effects[0].byteOffset,
        logLikelihood.byteOffset,
        gradient[0].byteOffset,
        curvature[0].byteOffset,
        pull[0].byteOffset,
        skew.byteOffset,
        precision.byteOffset,
        out.byteOffset,
      ),
  };
}
