// Binds the WebAssembly kernels of assembly/ to a memory, turning arrays into addresses.
import { Board } from './crew/board.js';
import { postParts, type RunPart } from './crew/parts.js';
import { helpWith, withCrew, type Crew } from './crew/crew.js';
import { Instances } from './instances.js';
import type { Kernels } from './kernels.js';
import { simdCurveKernels } from './simd-curves.js';
import { simdLatentKernels } from './simd-latent.js';
import { simdLevelKernels } from './simd-levels.js';
import { simdRowKernels, type RowExports } from './simd-rows.js';
import { simdSingleKernels } from './simd-singles.js';
import { simdSlopeKernels } from './simd-slopes.js';
import { from, type Exports } from './wasm.js';

type Wasm = Exports<Exclude<keyof Kernels, 'crew'> | 'gatherWeighted'> & RowExports;

const instances = new Instances((exports) => ({ wasm: exports as Wasm, kernels: bind(exports as Wasm) }));

/** Helps the thread whose kernels have this board, until it is closed. */
export function helpKernels(
  memory: WebAssembly.Memory,
  board: SharedArrayBuffer,
  open: (whole: Kernels) => RunPart,
): void {
  const { wasm, kernels } = instances.of(memory);
  helpWith(wasm, memory, board, open(kernels));
}

export function simdKernels(memory: WebAssembly.Memory, crew?: Crew): Kernels {
  const { wasm, kernels: whole } = instances.of(memory);
  if (!crew) return whole;
  const board = new Board(crew.board);
  return { ...bind(withCrew(wasm, memory, crew)), crew: { whole, post: (...work) => postParts(board, ...work) } };
}

function bind(wasm: Wasm): Kernels {
  return {
    ...simdCurveKernels(wasm),
    ...simdSlopeKernels(wasm),
    ...simdLatentKernels(wasm),
    gather({ starts, offsets, weights }, source, base, target) {
      const rows = starts.length - 1;
      const vector = source.byteOffset;
      const minuend = from(base);
      const to = target.byteOffset;
      if (weights)
        wasm.gatherWeighted(rows, starts.byteOffset, offsets.byteOffset, weights.byteOffset, vector, minuend, to);
      else wasm.gather(rows, starts.byteOffset, offsets.byteOffset, vector, minuend, to);
    },
    gatherShort: ({ starts, entries }, source, base, target) =>
      wasm.gatherShort(
        starts.length - 1,
        starts.byteOffset,
        entries.byteOffset,
        source.byteOffset,
        from(base),
        target.byteOffset,
      ),
    scatter: ({ starts, offsets }, source, target) =>
      wasm.scatter(
        starts.length - 1,
        starts.byteOffset,
        offsets.byteOffset,
        source.byteOffset,
        target.byteOffset,
        target.length >> 1,
      ),
    pick: (indices, source, target) =>
      wasm.pick(indices.length, indices.byteOffset, source.byteOffset, target.byteOffset),

    copy: (source, target) => wasm.copy(source.length >> 1, source.byteOffset, target.byteOffset),
    multiply: (left, right, target) =>
      wasm.multiply(left.length >> 1, left.byteOffset, right.byteOffset, target.byteOffset),
    scale: (factor, target) => wasm.scale(target.length >> 1, factor.byteOffset, target.byteOffset),
    addScaled: (base, factor, source, target) =>
      wasm.addScaled(base.length >> 1, base.byteOffset, factor, source.byteOffset, target.byteOffset),
    dot: (left, right, out) => wasm.dot(left.length >> 1, left.byteOffset, right.byteOffset, out.byteOffset),

    addScalar: (source, scalar, target) =>
      wasm.addScalar(source.length >> 1, source.byteOffset, scalar.byteOffset, target.byteOffset),
    addMultiple: (factor, scalar, source, target) =>
      wasm.addMultiple(source.length >> 1, factor, scalar.byteOffset, source.byteOffset, target.byteOffset),
    addProducts: (factor, left, right, target) =>
      wasm.addProducts(left.length >> 1, factor, left.byteOffset, right.byteOffset, target.byteOffset),
    divide: (left, right, target) =>
      wasm.divide(left.length >> 1, left.byteOffset, right.byteOffset, target.byteOffset),
    inverseRoot: (target) => wasm.inverseRoot(target.length >> 1, target.byteOffset),
    subtractLog: (source, target) => wasm.subtractLog(source.length >> 1, source.byteOffset, target.byteOffset),
    clamp: (limit, target) => wasm.clamp(target.length >> 1, limit, target.byteOffset),

    ...simdRowKernels(wasm),
    ...simdLevelKernels(wasm),
    ...simdSingleKernels(wasm),

    shrink: (weights, data, prior, { gain, keep, spread }) =>
      wasm.shrink(
        weights.length >> 1,
        weights.byteOffset,
        data.byteOffset,
        prior.byteOffset,
        gain.byteOffset,
        keep.byteOffset,
        spread.byteOffset,
      ),
    groupLogLikelihood: (starts, weights, squares, data, prior, out) =>
      wasm.groupLogLikelihood(
        starts.length - 1,
        starts.byteOffset,
        weights.byteOffset,
        squares.byteOffset,
        data.byteOffset,
        prior.byteOffset,
        out.byteOffset,
      ),
    scaleGroups: (starts, coefficients, source, target) =>
      wasm.scaleGroups(
        starts.length - 1,
        starts.byteOffset,
        coefficients.byteOffset,
        source.byteOffset,
        target.byteOffset,
      ),
    groupSquares: (starts, source, squares) =>
      wasm.groupSquares(starts.length - 1, starts.byteOffset, source.byteOffset, squares.byteOffset),
    shrinkLevels: (starts, { gain, spread }, totals, levels) =>
      wasm.shrinkLevels(
        starts.length - 1,
        starts.byteOffset,
        gain.byteOffset,
        spread.byteOffset,
        totals.byteOffset,
        levels.byteOffset,
      ),

    eliminate: (size, count, system, ridge, factor, out) =>
      wasm.eliminate(size, count, system.byteOffset, ridge.byteOffset, factor.byteOffset, out.byteOffset),
    backSubstitute: (size, factor, vector) => wasm.backSubstitute(size, factor.byteOffset, vector.byteOffset),
    subtractOuterProducts: ({ starts, columns }, values, coefficients, system) =>
      wasm.subtractOuterProducts(
        starts.length - 1,
        starts.byteOffset,
        columns.byteOffset,
        values.byteOffset,
        coefficients.byteOffset,
        system.byteOffset,
      ),

    uniform: ({ words }, lane) => wasm.uniform(words.byteOffset, lane),
    normal: ({ words, edges }, lane) => wasm.normal(words.byteOffset, lane, edges.byteOffset),
    fillNormal: ({ words, edges }, target) =>
      wasm.fillNormal(target.length >> 1, words.byteOffset, edges.byteOffset, target.byteOffset),
    fillUniform: ({ words }, target) => wasm.fillUniform(target.length >> 1, words.byteOffset, target.byteOffset),

    accumulate: (values, { batch, squares }, out) =>
      wasm.accumulate(values.length >> 1, values.byteOffset, batch.byteOffset, squares.byteOffset, out.byteOffset),
    splitLanes: (source, start, offsets, first, second) =>
      wasm.splitLanes(offsets.length, offsets.byteOffset, from(source, start), first.byteOffset, from(second)),
    countAtMost: (values, bound) => wasm.countAtMost(values.length, values.byteOffset, bound),
    interpolateAround: (values, bound, share) => wasm.interpolateAround(values.length, values.byteOffset, bound, share),
    narrow: (values, target, first) => wasm.narrow(values.length >> 1, values.byteOffset, from(target, first)),
    narrowPicked: (indices, values, target, first) =>
      wasm.narrowPicked(indices.length, indices.byteOffset, values.byteOffset, from(target, first)),
    closeBatch: ({ batch, previous, sums, batchSquares, stepSquares }, isFirst) =>
      wasm.closeBatch(
        batch.length >> 1,
        batch.byteOffset,
        previous.byteOffset,
        sums.byteOffset,
        batchSquares.byteOffset,
        stepSquares.byteOffset,
        Number(isFirst),
      ),
  };
}
