// What a fit gives.
import { z } from 'zod';
import { Cursor, pageOf, Repeatable, Warning } from './common.js';

const Estimate = z.object({ mean: z.number(), sd: z.number(), q5: z.number(), median: z.number(), q95: z.number() });
const Diagnostic = z.number().nullable();

export const ParameterSummary = z
  .object({
    name: z.string(),
    ...Estimate.shape,
    mcseMean: Diagnostic,
    essBulk: Diagnostic,
    essTail: Diagnostic,
    essPerSecond: Diagnostic.describe('Bulk ESS over `samplingSeconds`.'),
    rhat: Diagnostic,
  })
  .meta({ id: 'ParameterSummary', description: 'A diagnostic is null where it is undefined, as for a constant.' });

export const Algorithm = z.enum(['auto', 'collapsed', 'gibbs']);

export const Categories = z.array(z.union([z.string(), z.number()]));

export const Baselines = z.record(z.string().max(4000), z.union([z.string().max(1000), z.number(), z.boolean()]));

export const ResolvedModel = z.object({
  formula: z.string(),
  family: z.string(),
  link: z.string(),
  weights: z.string().optional(),
  trials: z.string().optional(),
  frequencies: z.string().optional(),
  baselines: Baselines.optional(),
  success: z.string().optional(),
  categories: Categories.optional(),
  priors: z.record(z.string(), z.string()),
});

export const Check = z
  .object({
    name: z.string().describe('`outliers`, `overdispersion` or `excess_zeros`.'),
    observed: z.number().describe('A statistic of the data.'),
    lower: z.number().describe('Its range in data simulated from the fit.'),
    upper: z.number(),
    passed: z
      .boolean()
      .describe('False only where the misfit is sure and large enough to matter. A warning of that name says more.'),
  })
  .meta({ id: 'Check' });
export type Check = z.infer<typeof Check>;

export const FitResult = z
  .object({
    converged: z.boolean().describe('Do not use the numbers when this is false; the warnings say why.'),
    checks: z
      .array(Check)
      .optional()
      .describe('Whether the model suits the data. Absent from a fit that was stored before there were checks.'),
    warnings: z.array(Warning),
    parameters: z.array(ParameterSummary),
    factorAverages: z
      .array(ParameterSummary)
      .describe("Each factor's mean level, named by factor, or as `factor__x` for a slope."),
    varianceShares: z.array(
      z.object({ name: z.string(), kind: z.enum(['factor', 'latent', 'residual']), ...Estimate.shape }),
    ),
    terms: z.array(
      z.object({
        name: z.string(),
        levels: z.int(),
        finiteSd: Estimate.describe(
          "The standard deviation among the observed levels, of the term's first coefficient.",
        ),
        coefficients: z.array(z.object({ name: z.string(), finiteSd: Estimate })),
        minEssBulk: Diagnostic,
        maxRhat: Diagnostic,
      }),
    ),
    inputs: z
      .array(
        z.object({
          column: z.string(),
          role: z.enum(['group', 'covariate', 'size']),
          labels: z.array(z.string()).nullable(),
        }),
      )
      .describe(
        'The columns that a prediction reads. A `size` is a weight or a number of trials, and `labels` are those of a categorical covariate.',
      ),
    rowsUsed: z.int(),
    rowsDropped: z.int(),
    model: ResolvedModel.describe('With every default written out.'),
    sampler: z.object({
      algorithm: Algorithm,
      parameterExpansion: z.boolean(),
      chains: z.int(),
      seed: z.int(),
      warmup: z.int(),
      draws: z.int(),
      targetEss: z.number(),
      maxSeconds: z.number(),
    }),
    timing: z.object({
      queuedSeconds: z.number(),
      prepareSeconds: z.number(),
      samplingSeconds: z.number().describe('Warm-up and convergence checks included.'),
      summarySeconds: z.number(),
      checkSeconds: z.number().optional().describe('The part of `summarySeconds` that `checks` took.'),
    }),
  })
  .meta({ id: 'FitResult' });
export type FitResult = z.infer<typeof FitResult>;

/** The warnings of the checks that failed. */
export function misfitsOf({ checks = [], warnings }: Pick<FitResult, 'checks' | 'warnings'>): Warning[] {
  return warnings.filter(({ code }) => checks.some(({ name, passed }) => name === code && !passed));
}

export const Effect = z
  .object({
    level: z.string(),
    coefficient: z.string(),
    count: z.int().describe('The rows in this level.'),
    mean: z.number(),
    sd: z.number(),
    q5: z.number(),
    q95: z.number(),
    essBulk: Diagnostic,
    rhat: Diagnostic,
    rankQ5: z
      .int()
      .optional()
      .describe('With `ranks`: quantiles of its place among all levels, where 1 is the greatest effect.'),
    rankMedian: z.int().optional(),
    rankQ95: z.int().optional(),
  })
  .meta({ id: 'Effect' });
export type Effect = z.infer<typeof Effect>;

export const Effects = pageOf(Effect).extend({ warnings: z.array(Warning) });
export type Effects = z.infer<typeof Effects>;

const SORT_KEYS = ['level', 'count', 'mean', 'sd', 'q5', 'q95', 'essBulk', 'rhat'] as const;
export type EffectSortKey = (typeof SORT_KEYS)[number];

export const EffectsQuery = z.strictObject({
  sort: z
    .enum([...SORT_KEYS, ...SORT_KEYS.map((key) => `-${key}` as const)])
    .default('level')
    .describe('A leading `-` sorts downwards.'),
  level: Repeatable.optional().describe('Only these levels.'),
  search: z.string().max(1000).optional().describe('Only the levels whose label holds this text, in any case.'),
  coefficient: z.string().optional().describe('Only this coefficient.'),
  ranks: z.stringbool().optional().describe('Adds rank intervals.'),
  total: z
    .stringbool()
    .optional()
    .describe('Adds the effects of the levels that each level is nested in. Such sums have no `essBulk` or `rhat`.'),
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe('100 for JSON; CSV has every level unless it is given.'),
  cursor: Cursor.optional(),
});
export type EffectsQuery = z.infer<typeof EffectsQuery>;

export const DrawsQuery = z.strictObject({
  variables: Repeatable.optional().describe(
    'Parameters, levels such as `r_user[17,Intercept]`, or all levels of a factor as `r_user`; repeated or separated by commas. All parameters by default.',
  ),
});

export const Draws = z
  .record(z.string(), z.array(z.number()))
  .describe('Columns: `.chain`, `.iteration`, `.draw` and each variable.');
