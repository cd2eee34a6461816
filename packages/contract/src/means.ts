// Adjusted means, effect curves, contrasts and poststratification.
import { z } from 'zod';
import { ColumnName } from './common.js';
import { Answer, Filled, Groups, Interval, Label, Probability } from './queries.js';

const At = z.record(z.string(), Label.nullable());
const Summary = Interval.extend({ median: z.number() });

export const MeansRequest = z
  .strictObject({
    set: z
      .record(ColumnName, z.array(Label.nullable()))
      .default({})
      .describe(
        "Each combination of these values is put into every row. An empty list is all labels, or a grid over a number's range. At most 1,000 combinations.",
      ),
    by: z
      .array(ColumnName)
      .max(10)
      .default([])
      .describe('One mean for each group of rows that agree in these columns.'),
    over: z.string().optional().describe("The dataset whose rows are averaged; by default the fit's own."),
    weights: ColumnName.optional().describe('The column that says how much each row counts, such as its population.'),
    groups: Groups,
    scale: z.enum(['response', 'link']).default('response'),
    perTrial: z
      .boolean()
      .optional()
      .describe('For successes in trials: the rate, and not the count. Without `weights`, a row counts as its trials.'),
    contrast: z.enum(['pairwise', 'baseline']).optional().describe('Every two items, or each with the first.'),
    contrastWithinGroups: z.boolean().optional().describe('Contrasts only the items of one group of `by`.'),
    interval: Probability,
  })
  .meta({ examples: [{ set: { item: [] }, contrast: 'baseline' }] });
export type MeansRequest = z.infer<typeof MeansRequest>;

export const Means = Answer.extend({
  items: z
    .array(Summary.extend({ at: At }))
    .describe(
      'By group, in the order of their labels, and then in the order of `set`, whose last column changes fastest.',
    ),
  contrasts: z.array(
    Summary.extend({ first: At, second: At, probabilityPositive: z.number() }).describe(
      'The mean at `first`, a later item, less that at `second`.',
    ),
  ),
  filled: Filled,
}).meta({ id: 'Means' });
export type Means = z.infer<typeof Means>;
