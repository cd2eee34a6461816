// For the worker: running a fit or a mixing analysis on its threads.
export type { Checkpoint, Checkpoints } from '../fit/checkpoint.js';
export { rehearsalCells, REHEARSED_FITS } from '../fit/rehearsal.js';
export { fitSteps, type FitSteps } from '../fit/steps.js';
export { createMemory } from '../kernels/arena.js';
export { takeParts } from '../math/team.js';
export { analyseMixingWithin } from '../mixing/analyse.js';
export type { EarlierLatent } from '../run/latent-start.js';
