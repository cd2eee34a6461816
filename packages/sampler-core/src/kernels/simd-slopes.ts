// Binds the kernels of assembly/slopes.
import { ELEMENT_BYTES, type Lanes } from './lanes.js';
import type { RowTable, SlopeKernels, Stack } from './slopes.js';
import { from, type Exports } from './wasm.js';

/** In bytes, from one vector of a stack to the next. */
function strideOf({ vectors }: Stack): number {
  return vectors[0].byteLength + ELEMENT_BYTES;
}

/** A pass takes two covariates of each side, whose sums fit in registers. */
function passOverRows(
  pass: Exports[string],
  { starts, offsets, own, partner, partnerLevels }: RowTable,
  ownStack: Lanes,
  partnerStack: Lanes,
): void {
  const [ownStride, partnerStride] = [ELEMENT_BYTES * starts.length, ELEMENT_BYTES * (partnerLevels + 1)];
  for (let r = 0; r < own.length; r += 2) {
    for (let s = 0; s < partner.length; s += 2) {
      pass(
        starts.length - 1,
        starts.byteOffset,
        offsets.byteOffset,
        from(own[r]),
        from(own.at(r + 1)),
        from(partner[s]),
        from(partner.at(s + 1)),
        ownStack.byteOffset + r * ownStride,
        ownStride,
        partnerStack.byteOffset + s * partnerStride,
        partnerStride,
        Math.min(2, partner.length - s) * (partnerLevels + 1) - 1,
      );
    }
  }
}

export function simdSlopeKernels(wasm: Exports<keyof SlopeKernels>): SlopeKernels {
  return {
    gatherRows: (table, source, target) => passOverRows(wasm.gatherRows, table, target, source),
    scatterRows: (table, source, target) => passOverRows(wasm.scatterRows, table, source, target),
    subtractCross: ({ pattern, width, values }, { own, factor, solved, scratch }, size, system, handover) =>
      wasm.subtractCross(
        own.length,
        pattern.starts.length - 1,
        pattern.starts.byteOffset,
        pattern.columns.byteOffset,
        width,
        values.byteOffset,
        own.byteOffset,
        factor.whole.byteOffset,
        solved.whole.byteOffset,
        scratch.byteOffset,
        size,
        system.byteOffset,
        from(handover?.loadings.whole),
        from(handover?.entries),
        from(handover?.values),
      ),
    compressRuns: (bounds, stack) =>
      wasm.compressRuns(
        bounds.length >> 1,
        bounds.byteOffset,
        stack.vectors.length,
        stack.whole.byteOffset,
        strideOf(stack),
      ),
    sumMarginals: (size, cases, repeats, ridge, scratch, out) =>
      wasm.sumMarginals(
        size,
        repeats.length,
        cases.whole.byteOffset,
        repeats.byteOffset,
        ridge.byteOffset,
        scratch.byteOffset,
        out.byteOffset,
      ),
  };
}
