export { Crosshatch, type FitQueries, type WaitOptions } from './client.js';
export { CrosshatchError, type ClientOptions } from './transport.js';
export type {
  Dataset,
  Effect,
  Fit,
  FitRequest,
  FitResult,
  NamedModel,
  Page,
  Problem,
  Progress,
  Version,
} from '@crosshatch/contract';
