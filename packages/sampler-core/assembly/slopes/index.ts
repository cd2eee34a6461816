// src/kernels/slopes.ts states what each of these computes.
export { compressRuns } from './compress';
export { subtractCross } from './cross';
export { sumMarginals } from './marginals';
export { gatherRows, scatterRows } from './rows';
