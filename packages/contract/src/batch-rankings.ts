// Batch rankings: the same ranking for every user, as a job.
import { z } from 'zod';
import { Warning } from './common.js';
import { Job } from './jobs.js';
import { RankingRequest } from './queries.js';

const BatchQuestion = RankingRequest.omit({ history: true }).extend({
  for: z.string().describe('The factor, such as the user, for each of whose levels there is a ranking.'),
});

export const BatchRankingRequest = BatchQuestion.extend({
  fit: z.string().optional().describe('The id of a fit. Give this or `model`.'),
  model: z
    .string()
    .optional()
    .describe('The name of a model, whose current version at the time of the request is used.'),
}).meta({ id: 'BatchRankingRequest' });
export type BatchRankingRequest = z.infer<typeof BatchRankingRequest>;

export const BatchRankingResult = z
  .object({
    rows: z.int().describe('How many its CSV has, besides the header.'),
    converged: z.boolean().describe("Do not use the rows when this is false; the fit's warnings say why."),
    warnings: z.array(Warning),
  })
  .meta({ id: 'BatchRankingResult' });
export type BatchRankingResult = z.infer<typeof BatchRankingResult>;

export const BatchRanking = Job.extend({
  dataset: z.string().describe('Its catalogue, or empty if it has none.'),
  fit: z.string(),
  question: BatchQuestion.describe('With its defaults written out, and for `thompson` its seed.'),
  result: BatchRankingResult.nullable(),
}).meta({ id: 'BatchRanking' });
export type BatchRanking = z.infer<typeof BatchRanking>;
