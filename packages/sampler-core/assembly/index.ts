// The SIMD kernels. src/kernels/kernels.ts states what each computes; every `usize` is a byte address.
export { gather, gatherShort, gatherWeighted, pick, scatter } from './gather';
export {
  addMultiple,
  addParts,
  addProducts,
  addScalar,
  addScaled,
  clamp,
  copy,
  divide,
  dot,
  inverseRoot,
  multiply,
  scale,
  subtractLog,
} from './vectors';
export { addByLevel, addTerm, sumByLevel, sumTerm, weigh } from './terms';
export { exponentiate, multiplyRows, poissonProducts, sumProducts, weightedLogisticProducts } from './products';
export { logisticProducts } from './odds';
export { sumLogs } from './long-product';
export { carryAlongCurve, judgeLevels, offerLevels, sumAlongCurve } from './levels';
export { choose, chooseEach, fillFrom } from './offers';
export { fitCurve, readCurves, sumCurves } from './likelihoods/curves';
export { logistic, negbinomial } from './likelihoods/logistic';
export { ordinalProbit } from './likelihoods/ordinal';
export { poisson } from './likelihoods/poisson';
export { gamma, student, sumStudent } from './likelihoods/measurements';
export { beta, betaBinomial } from './likelihoods/shares';
export { cloglog, probit } from './likelihoods/successes';
export { zeroInflatedNegbinomial, zeroInflatedPoisson } from './likelihoods/zero-inflated';
export { groupLogLikelihood, groupSquares, scaleGroups, shrink, shrinkLevels } from './groups';
export { backSubstitute, eliminate, subtractOuterProducts } from './dense';
export { fillNormal, fillUniform, normal, seedStream, uniform } from './random';
export { accumulate, closeBatch, narrow, narrowPicked } from './moments';
export { countAtMost, interpolateAround, splitLanes } from './kept-draws';
export * from './latent';
export * from './slopes';
export { logisticSingles } from './singles/odds';
export { exponentiateSingles, multiplySingles } from './singles/products';
