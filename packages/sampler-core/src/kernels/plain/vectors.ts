import { LANES, type VectorKernels } from '../kernels.js';

export const vectorKernels: VectorKernels = {
  copy(source, target) {
    target.set(source);
  },

  multiply(left, right, target) {
    for (let i = 0; i < left.length; i++) target[i] = left[i] * right[i];
  },

  scale(factor, target) {
    for (let i = 0; i < target.length; i++) target[i] *= factor[i & 1];
  },

  addScaled(base, factor, source, target) {
    for (let i = 0; i < base.length; i++) target[i] = base[i] + factor * source[i];
  },

  addScalar(source, scalar, target) {
    for (let i = 0; i < source.length; i++) target[i] = source[i] + scalar[i & 1];
  },

  addMultiple(factor, scalar, source, target) {
    for (let i = 0; i < source.length; i++) target[i] += factor * scalar[i & 1] * source[i];
  },

  addProducts(factor, left, right, target) {
    for (let i = 0; i < left.length; i++) target[i] += factor * left[i] * right[i];
  },

  divide(left, right, target) {
    for (let i = 0; i < left.length; i++) target[i] = left[i] / right[i];
  },

  inverseRoot(target) {
    for (let i = 0; i < target.length; i++) target[i] = 1 / Math.sqrt(target[i]);
  },

  subtractLog(source, target) {
    for (let i = 0; i < source.length; i++) target[i] -= Math.log(source[i]);
  },

  clamp(limit, target) {
    for (let i = 0; i < target.length; i++) target[i] = Math.min(limit, Math.max(-limit, target[i]));
  },

  dot(left, right, out) {
    for (let lane = 0; lane < LANES; lane++) {
      let total = 0;
      for (let i = lane; i < left.length; i += LANES) total += left[i] * right[i];
      out[lane] = total;
    }
  },
};
