// Binds the kernels of assembly/slopes.
import type { Lanes } from './kernels.js';
import type { RowTable, SlopeKernels, Stack } from './slopes.js';

type SlopeExports = Record<keyof SlopeKernels, (...values: number[]) => number>;

/** In bytes, from one vector of a stack to the next. */
function strideOf({ vectors }: Stack): number {
  return vectors[0].byteLength + 16;
}

/** A pass takes two covariates of each side, whose sums fit in registers. */
function passOverRows(
  pass: SlopeExports['gatherRows'],
  { starts, offsets, own, partner, partnerLevels }: RowTable,
  ownStack: Lanes,
  partnerStack: Lanes,
): void {
  const [ownStride, partnerStride] = [16 * starts.length, 16 * (partnerLevels + 1)];
  for (let r = 0; r < own.length; r += 2) {
    for (let s = 0; s < partner.length; s += 2) {
      pass(
        starts.length - 1,
        starts.byteOffset,
        offsets.byteOffset,
        own[r]?.byteOffset ?? 0,
        own.at(r + 1)?.byteOffset ?? 0,
        partner[s]?.byteOffset ?? 0,
        partner.at(s + 1)?.byteOffset ?? 0,
        ownStack.byteOffset + r * ownStride,
        ownStride,
        partnerStack.byteOffset + s * partnerStride,
        partnerStride,
        Math.min(2, partner.length - s) * (partnerLevels + 1) - 1,
      );
    }
  }
}

export function simdSlopeKernels(exports: object): SlopeKernels {
  const wasm = exports as SlopeExports;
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
        handover?.loadings.whole.byteOffset ?? 0,
        handover?.entries.byteOffset ?? 0,
        handover?.values.byteOffset ?? 0,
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
