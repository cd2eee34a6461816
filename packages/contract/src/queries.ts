// Questions to a fit.
import { z } from 'zod';
import { Warning } from './common.js';

type Cell = string | number | boolean | null;
export const Label = z.union([z.string(), z.number(), z.boolean()]);

/** A row is checked where it stands. `z.record` would copy it, and lose a column named `__proto__`. */
const Row = z
  .unknown()
  .refine(
    (row) =>
      typeof row === 'object' &&
      row !== null &&
      !Array.isArray(row) &&
      Object.values(row).every((cell) => typeof cell !== 'object' || cell === null),
    {
      error: 'must be an object of strings, numbers, booleans and nulls',
    },
  )
  .meta({ type: 'object', additionalProperties: { type: ['string', 'number', 'boolean', 'null'] } }) as z.ZodType<
  Record<string, Cell>,
  Record<string, Cell>
>;

export const Probability = z.number().gt(0).max(0.9999).default(0.9).describe('The probability inside each interval.');
export const Interval = z.object({ mean: z.number(), sd: z.number(), lower: z.number(), upper: z.number() });
const NewLevels = z
  .array(z.string())
  .describe('The factors in which the fit has not seen this level, which is then drawn from its population.');
export const Filled = z
  .array(z.string())
  .describe("The columns that were left out and that a known level supplied, such as a lecturer's department.");
export const Groups = z
  .array(z.string())
  .max(1000)
  .optional()
  .describe("The factors to count, all by default. The others' effects are 0, so `[]` gives the typical case.");
export const Answer = z.object({
  fit: z.string().describe('The fit that answered.'),
  converged: z.boolean().describe("Do not use the numbers when this is false; the fit's warnings say why."),
  warnings: z.array(Warning),
});
export type Answer = z.infer<typeof Answer>;

const History = z
  .array(Row)
  .max(1000)
  .optional()
  .describe(
    "One user's rows, with their response, that the fit has not seen. The user's effects are drawn again given them, and nothing is stored.",
  );

const Range = z
  .strictObject({ min: z.number().optional(), max: z.number().optional() })
  .refine(({ min = -Infinity, max = Infinity }) => min <= max, { error: '"min" must not be above "max"' });
const Filter = z
  .record(z.string(), z.union([z.array(Label), Range], { error: 'must be a list of labels, or have "min" or "max"' }))
  .optional()
  .describe(
    "For each column, the labels to keep, or a range with its ends included. The columns are the catalogue's or the levels' attributes, and a missing value does not pass.",
  );

export const PredictionRequest = z
  .strictObject({ rows: z.array(Row).max(1_000_000), groups: Groups, history: History, interval: Probability })
  .meta({ examples: [{ rows: [{ user: 'a', item: 'x' }] }] });

export const Predictions = Answer.extend({
  predictions: z.array(
    Interval.extend({
      median: z
        .number()
        .describe('Under a link it is a more typical value than the mean, above all for unseen levels.'),
      predictiveLower: z.number(),
      predictiveUpper: z.number(),
      probabilities: z
        .array(z.number())
        .optional()
        .describe('For the cumulative family, in the order of `categories`.'),
      newLevels: NewLevels,
    }).describe(
      '`mean` to `median` are of the expected response, and the predictive interval is of a new observation.',
    ),
  ),
  filled: Filled,
  categories: z.array(z.union([z.string(), z.number()])).optional(),
}).meta({ id: 'Predictions' });
export type Predictions = z.infer<typeof Predictions>;

export const RankingRequest = z
  .strictObject({
    factor: z.string(),
    context: Row.default({}).describe(
      'The other columns of the row, such as the user. Only the levels nested in it are ranked.',
    ),
    candidates: z
      .array(z.union([Label, Row]))
      .max(1_000_000)
      .optional()
      .describe("Labels, or objects with the factor's column and the candidate's covariates. All levels by default."),
    catalogue: z
      .string()
      .optional()
      .describe(
        "In place of `candidates`: a dataset with the factor's column, which may list levels that the fit has not seen.",
      ),
    filter: Filter,
    history: History,
    exclude: z.array(Label).default([]),
    excludeSeen: z
      .union([z.boolean(), z.string()])
      .optional()
      .describe(
        "Leaves out the levels that shared a training row with the context's level of the largest other factor, or of the one named, and those in `history`.",
      ),
    strategy: z.enum(['mean', 'lowerBound', 'upperBound', 'thompson']).default('mean'),
    interval: Probability,
    limit: z.int().min(1).max(100_000).default(10),
    seed: z.int().optional().describe('For `thompson`. Drawn and reported if none is given.'),
  })
  .meta({ examples: [{ factor: 'item', context: { user: 'a' } }] });

export const Ranking = Answer.extend({
  items: z.array(
    z.object({ level: z.string(), score: z.number(), mean: z.number(), sd: z.number(), newLevels: NewLevels }),
  ),
  filled: Filled,
  seed: z.int().optional(),
}).meta({ id: 'Ranking' });
export type Ranking = z.infer<typeof Ranking>;

export const ComparisonRequest = z
  .strictObject({
    factor: z.string(),
    levels: z.array(Label).min(2).max(100),
    coefficient: z.string().optional().describe("The factor's first by default."),
    total: z.boolean().optional().describe('Adds the effects of the levels that these are nested in.'),
    at: Row.optional().describe(
      "The covariates' values at which to count the levels' slopes, such as `{day: 19}`, and the level for which to count a latent term, such as `{user: 7}`.",
    ),
    interval: Probability,
  })
  .meta({ examples: [{ factor: 'item', levels: ['x', 'y'] }] });

export const Comparison = Answer.extend({
  levels: z.array(Interval.extend({ level: z.string(), probabilityBest: z.number() })),
  differences: z.array(
    Interval.extend({ first: z.string(), second: z.string(), probabilityPositive: z.number() }).describe(
      'The effect of `first` less that of `second`.',
    ),
  ),
  newLevels: z.array(z.string()).describe('The levels that the fit has not seen.'),
  filled: Filled,
}).meta({ id: 'Comparison' });
export type Comparison = z.infer<typeof Comparison>;

export const SimilarityRequest = z
  .strictObject({
    factor: z.string().describe('One of the two in the latent term.'),
    level: Label,
    filter: Filter,
    limit: z.int().min(1).max(1000).default(10),
  })
  .meta({ examples: [{ factor: 'item', level: 'x' }] });

export const Neighbours = Answer.extend({
  items: z.array(
    z.object({
      level: z.string(),
      similarity: z
        .number()
        .describe(
          "From -1 to 1: the posterior mean cosine of the two levels' latent terms, over the other factor's levels.",
        ),
    }),
  ),
}).meta({ id: 'Neighbours' });
export type Neighbours = z.infer<typeof Neighbours>;

export const EvaluationRequest = z.strictObject({
  dataset: z.string(),
  within: z
    .string()
    .optional()
    .describe('A factor or column, such as the user, within whose levels `ndcg` orders the rows.'),
  interval: Probability,
});

export const Evaluation = Answer.extend({
  rmse: z.number(),
  mae: z.number(),
  logScore: z.number().describe('The mean log predictive density of a row; higher is better.'),
  coverage: z.number().describe('The share of rows inside their predictive interval.'),
  auc: z
    .number()
    .nullable()
    .optional()
    .describe('For `bernoulli`: the chance that a success is predicted above a failure. Null unless there are both.'),
  ndcg: z
    .number()
    .nullable()
    .optional()
    .describe('With `within`: the mean NDCG at 10 over its levels with two rows or more, with the response as gain.'),
  rowsUsed: z.int(),
  rowsDropped: z.int(),
  rowsWithNewLevels: z.int(),
  filled: Filled,
}).meta({ id: 'Evaluation' });
export type Evaluation = z.infer<typeof Evaluation>;

export const Replication = Answer.extend({
  edges: z.array(z.number()).describe('Bin i holds the values from edges[i] up to edges[i + 1].'),
  observed: z.array(z.number()).describe("Each bin's share of the rows."),
  replicated: z
    .array(z.object({ lower: z.number(), median: z.number(), upper: z.number() }))
    .describe('The same share in data simulated from the fit, with a 90% interval.'),
  rowsUsed: z.int(),
}).meta({ id: 'Replication' });
export type Replication = z.infer<typeof Replication>;
