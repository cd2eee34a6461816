// The kernels in plain TypeScript: what the SIMD ones are tested and benchmarked against.
import type { Kernels } from '../kernels.js';
import { curveKernels } from './curves.js';
import { denseKernels } from './dense.js';
import { gatherKernels } from './gather.js';
import { groupKernels } from './groups.js';
import { latentKernels } from './latent.js';
import { levelKernels } from './levels.js';
import { momentKernels } from './moments.js';
import { productKernels } from './products.js';
import { randomKernels } from './random.js';
import { tileKernels } from './rows.js';
import { singleKernels } from './singles.js';
import { slopeKernels } from './slopes.js';
import { vectorKernels } from './vectors.js';

export const plainKernels: Kernels = {
  ...gatherKernels,
  ...vectorKernels,
  ...groupKernels,
  ...denseKernels,
  ...curveKernels,
  ...randomKernels,
  ...momentKernels,
  ...slopeKernels,
  ...latentKernels,
  ...tileKernels,
  ...productKernels,
  ...levelKernels,
  ...singleKernels,
};
