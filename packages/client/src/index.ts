export { Crosshatch, type FitQueries } from './client.js';
export type { WaitOptions } from './jobs.js';
export { CrosshatchError, type ClientOptions } from './transport.js';
export type {
  BatchRanking,
  CrossValidation,
  CrossValidationResult,
  Dataset,
  Delivery,
  Effect,
  Fit,
  FitRequest,
  FitResult,
  Means,
  MixingAnalysis,
  NamedModel,
  Page,
  Problem,
  Progress,
  Version,
} from '@crosshatch/contract';
