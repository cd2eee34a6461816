// The SIMD kernels. src/kernels/kernels.ts states what each computes; every `usize` is a byte address.
export { gather, gatherWeighted, pick } from './gather';
export { addScaled, dot, multiply, scale } from './vectors';
export { groupLogLikelihood, groupSquares, scaleGroups, shrink, shrinkLevels } from './groups';
export { backSubstitute, eliminate, subtractOuterProducts } from './dense';
export { fillNormal, normal, uniform } from './random';
export { accumulate, closeBatch } from './moments';
