// The SIMD kernels. src/kernels/kernels.ts states what each computes; every `usize` is a byte address.
export { gather, gatherWeighted, pick, scatter } from './gather';
export {
  addMultiple,
  addProducts,
  addScalar,
  addScaled,
  clamp,
  divide,
  dot,
  inverseRoot,
  multiply,
  scale,
  subtractLog,
} from './vectors';
export { addTerm, sumTerm } from './terms';
export { binomial, negbinomial } from './likelihoods/binomial';
export { gaussian } from './likelihoods/gaussian';
export { ordinalLogit, ordinalProbit } from './likelihoods/ordinal';
export { poisson } from './likelihoods/poisson';
export { groupLogLikelihood, groupSquares, scaleGroups, shrink, shrinkLevels } from './groups';
export { backSubstitute, eliminate, subtractOuterProducts } from './dense';
export { fillNormal, normal, uniform } from './random';
export { accumulate, closeBatch, narrow } from './moments';
export * from './slopes';
