// The steps of a fit, for the services that spread them over threads. They may change in any release.
export { createMemory } from './kernels/arena.js';
export { plainKernels } from './kernels/plain/index.js';
export { compareCodePoints, levelsOf, type Levels } from './model/factor.js';
export { buildModel } from './model/model.js';
export { columnsOf } from './model/specification.js';
export { seededRandom } from './random/seeded.js';
export { advance, type Stretch } from './run/advance.js';
export { planFit, type Plan, type Resources } from './run/plan.js';
export { runChains, type Run } from './run/schedule.js';
export { resolveSettings, type Settings } from './run/settings.js';
export type { Trace } from './run/trace.js';
export { suggest } from './suggest.js';
export { assess, type Assessment } from './summary/assess.js';
export type { EffectSummaries } from './summary/effects.js';
export { summariseRun, type Posterior } from './summary/result.js';
