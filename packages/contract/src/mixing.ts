// Mixing analyses: how fast each sampler converges on a design.
import { z } from 'zod';
import { Warning } from './common.js';
import { ResolvedModel } from './fit-results.js';
import { Model } from './fits.js';
import { DataSource, Job } from './jobs.js';

const Mixing = z.object({
  rate: z.number().describe("The largest eigenvalue modulus of the sampler's autoregression matrix."),
  mixingTime: z.number().nullable().describe('1/(1 − rate).'),
});

const PredictedMixing = Mixing.extend({
  theory: z.number().nullable().describe("The mixing time that the paper's formula gives, or null where it has none."),
  theorySource: z.enum(['theorem2', 'theorem4', 'conjecture']).nullable(),
  theoryApplies: z.boolean().describe('Whether the design has the balance that the formula assumes.'),
});

export const MixingResult = z
  .object({
    design: z.object({ balancedLevels: z.boolean(), balancedCells: z.boolean(), components: z.int() }),
    gibbs: PredictedMixing,
    collapsed: PredictedMixing,
    auto: Mixing,
    auxiliaryRate: z.number().nullable().describe('For two factors only.'),
    converged: z.boolean().describe('False if a rate is only approximate.'),
    warnings: z.array(Warning),
    rowsUsed: z.int(),
    rowsDropped: z.int(),
    model: ResolvedModel,
  })
  .meta({ id: 'MixingResult' });
export type MixingResult = z.infer<typeof MixingResult>;

export const MixingRequest = DataSource.extend({ model: Model }).meta({
  id: 'MixingRequest',
  examples: [
    {
      model: { response: 'y', factors: ['a', 'b'] },
      data: { a: [1, 1, 2, 2, 3, 3], b: [1, 2, 2, 3, 3, 1], y: [0, 0, 0, 0, 0, 0] },
    },
  ],
});
export type MixingRequest = z.infer<typeof MixingRequest>;

export const MixingAnalysis = Job.extend({ model: Model, result: MixingResult.nullable() }).meta({
  id: 'MixingAnalysis',
});
export type MixingAnalysis = z.infer<typeof MixingAnalysis>;
