// Linear algebra on one small matrix for each level, as elementwise kernels over all levels at once.
// Matrices are packed lower triangles, and a Cholesky factor L has its diagonal inverted.
import type { Kernels, Lanes } from '../../kernels/kernels.js';
import { symmetricEntry, triangle } from '../../math/packed.js';

type Vectors = readonly Lanes[];

/** L Lᵀ = curvature + prior, where the entries of `prior` are scalars. */
export function factorise(kernels: Kernels, curvature: Vectors, prior: Vectors, factor: Vectors): void {
  for (let r = 0, entry = 0; entry < factor.length; r++) {
    for (let c = 0; c <= r; c++, entry++) {
      kernels.addScalar(curvature[entry], prior[entry], factor[entry]);
      for (let k = 0; k < c; k++)
        kernels.addProducts(-1, factor[triangle(r) + k], factor[triangle(c) + k], factor[entry]);
      if (c < r) kernels.multiply(factor[entry], factor[triangle(c) + c], factor[entry]);
      else kernels.inverseRoot(factor[entry]);
    }
  }
}

/** vector = L⁻¹ vector */
export function solveLower(kernels: Kernels, factor: Vectors, vector: Vectors): void {
  for (let r = 0; r < vector.length; r++) {
    for (let c = 0; c < r; c++) kernels.addProducts(-1, factor[triangle(r) + c], vector[c], vector[r]);
    kernels.multiply(vector[r], factor[triangle(r) + r], vector[r]);
  }
}

/** vector = L⁻ᵀ vector */
export function solveUpper(kernels: Kernels, factor: Vectors, vector: Vectors): void {
  for (let c = vector.length - 1; c >= 0; c--) {
    for (let r = c + 1; r < vector.length; r++) kernels.addProducts(-1, factor[triangle(r) + c], vector[r], vector[c]);
    kernels.multiply(vector[c], factor[triangle(c) + c], vector[c]);
  }
}

/** target = Lᵀ source. They may be the same. */
export function multiplyUpper(kernels: Kernels, factor: Vectors, source: Vectors, target: Vectors): void {
  for (let c = 0; c < source.length; c++) {
    kernels.divide(source[c], factor[triangle(c) + c], target[c]);
    for (let r = c + 1; r < source.length; r++) kernels.addProducts(1, factor[triangle(r) + c], source[r], target[c]);
  }
}

/** target += factor · matrix · source, for a symmetric matrix. */
export function addSymmetricProduct(
  kernels: Kernels,
  factor: number,
  matrix: Vectors,
  source: Vectors,
  target: Vectors,
): void {
  for (let r = 0; r < source.length; r++) {
    for (let c = 0; c < source.length; c++)
      kernels.addProducts(factor, matrix[symmetricEntry(r, c)], source[c], target[r]);
  }
}

/** target = left + factor · right */
export function combine(kernels: Kernels, left: Vectors, factor: number, right: Vectors, target: Vectors): void {
  for (let r = 0; r < left.length; r++) kernels.addScaled(left[r], factor, right[r], target[r]);
}

/** target += factor · leftᵀ right, level by level */
export function addInnerProducts(kernels: Kernels, factor: number, left: Vectors, right: Vectors, target: Lanes): void {
  for (let r = 0; r < left.length; r++) kernels.addProducts(factor, left[r], right[r], target);
}

/** Faster than `set`, which copies shared memory a word at a time. */
export function copy(kernels: Kernels, source: Lanes, target: Lanes): void {
  if (source !== target) kernels.copy(source, target);
}
