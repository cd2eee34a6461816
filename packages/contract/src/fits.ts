// Asking for a fit.
import { FAMILIES } from '@crosshatch/sampler-core/families';
import { z } from 'zod';
import { ColumnName } from './common.js';
import { Algorithm, Baselines, Categories, FitResult } from './fit-results.js';
import { DataSource, Job } from './jobs.js';
import { ShownWebhook, WebhookRequest } from './webhooks.js';

export const Model = z
  .strictObject({
    formula: z
      .string()
      .max(100_000)
      .optional()
      .describe('As in lme4 or brms, such as `y ~ poly(x, 2) + (1 | user) + (1 | item)`.'),
    response: ColumnName.optional().describe('With `factors`, in place of `formula`.'),
    factors: z.array(ColumnName).max(100).optional(),
    family: z.enum(FAMILIES.map(({ name }) => name)).optional(),
    link: z.enum([...new Set(FAMILIES.flatMap(({ links }) => links))]).optional(),
    weights: ColumnName.optional().describe(
      "Precision weights: a row's variance is sigma² / weight. For the binomial family, the trials of a proportion.",
    ),
    trials: ColumnName.optional().describe('The number of trials, for the binomial and beta_binomial families.'),
    frequencies: ColumnName.optional().describe('In any family, how many identical rows each row stands for.'),
    baselines: Baselines.optional().describe("By column: the label that a covariate's other labels are compared with."),
    success: ColumnName.optional().describe('For the bernoulli family: the label that counts as a success.'),
    categories: Categories.max(1000)
      .optional()
      .describe('For the cumulative family: the values from the lowest to the highest.'),
    priors: z
      .record(z.string().max(2000), z.string().max(200))
      .optional()
      .describe('By class or parameter name; a name wins.'),
  })
  .meta({ id: 'Model' });
export type Model = z.infer<typeof Model>;

export const Sampler = z
  .strictObject({
    algorithm: Algorithm.optional().describe('`auto` by default.'),
    parameterExpansion: z.boolean().optional().describe('With `collapsed` or `gibbs`.'),
    chains: z.int().min(1).optional().describe('4 by default.'),
    seed: z.int().optional().describe('Drawn and reported if none is given.'),
    warmup: z.int().min(0).optional().describe('Sweeps per chain; by default as many as the chains need.'),
    draws: z.int().min(1).optional().describe('Exactly this many per chain.'),
    targetEss: z
      .number()
      .min(1)
      .optional()
      .describe('The bulk and tail ESS that every parameter needs: 1000, or 400 with `draws`.'),
    maxSeconds: z
      .number()
      .positive()
      .max(86_400)
      .optional()
      .describe('Without `draws`, when sampling gives up: 600 by default.'),
  })
  .meta({ id: 'Sampler' });
export type Sampler = z.infer<typeof Sampler>;

export const FitRequest = DataSource.extend({
  model: Model,
  sampler: Sampler.optional(),
  webhook: WebhookRequest.optional(),
}).meta({
  id: 'FitRequest',
  examples: [
    {
      model: { formula: 'y ~ 1 + (1 | user) + (1 | item)' },
      data: { user: [...'aaabbbcccddd'], item: [...'xyzxyzxyzxyz'], y: [4, 3, 5, 2, 1, 4, 5, 3, 5, 3, 3, 4] },
    },
  ],
});
export type FitRequest = z.infer<typeof FitRequest>;

export const Fit = Job.extend({
  model: Model.describe('As it was asked for.'),
  sampler: Sampler.describe('As it was asked for, with the seed.'),
  namedModel: z.string().nullable().describe('The named model that it is a version of.'),
  startedFrom: z.string().nullable().describe('The fit near whose posterior its chains started.'),
  webhook: ShownWebhook.nullable(),
  result: FitResult.nullable(),
}).meta({ id: 'Fit' });
export type Fit = z.infer<typeof Fit>;
