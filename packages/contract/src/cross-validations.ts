// Cross-validations: which of several fits predicts best.
import { z } from 'zod';
import { Warning } from './common.js';
import { Job } from './jobs.js';

const FitScore = z.object({
  fit: z.string(),
  elpd: z.number().describe("The sum of each row's log predictive density, given all other rows. Higher is better."),
  se: z.number().describe('Its standard error. To compare fits, use `seDifference`.'),
  pLoo: z.number().describe('The effective number of parameters: how much better the fit scores rows it has seen.'),
  mcse: z.number().describe('Roughly how much `elpd` would change with another seed.'),
  unreliableRows: z.int().describe('How many rows could not be scored reliably. They tend to flatter the fit.'),
  firstUnreliableRows: z.array(z.int()).describe("The first 100 of them, counting the dataset's rows from 1."),
  elpdDifference: z.number().describe("`elpd` less the best fit's: 0 for the best, and negative for the others."),
  seDifference: z.number().describe('The standard error of that difference.'),
});

export const CrossValidationResult = z
  .object({
    fits: z.array(FitScore).describe('Best first.'),
    rows: z.int().describe('How many were scored, each as often as its frequency.'),
    warnings: z.array(Warning),
  })
  .meta({ id: 'CrossValidationResult' });
export type CrossValidationResult = z.infer<typeof CrossValidationResult>;

export const CrossValidationRequest = z
  .strictObject({
    fits: z.array(z.string()).min(1).max(20).describe('The ids of fits to the same rows and response.'),
  })
  .meta({ id: 'CrossValidationRequest' });
export type CrossValidationRequest = z.infer<typeof CrossValidationRequest>;

export const CrossValidation = Job.extend({
  dataset: z.string().describe('That of the first fit.'),
  fits: z.array(z.string()),
  result: CrossValidationResult.nullable(),
}).meta({ id: 'CrossValidation' });
export type CrossValidation = z.infer<typeof CrossValidation>;
