// The library's public interface.
export { summariseDraws } from './diagnostics/summarise.js';
export { ModelError, type Warning } from './messages/errors.js';
export { fit, type Fit } from './fit/in-thread.js';
export { analyseMixing, type MixingAnalysis } from './mixing/analyse.js';
export type { ModelOptions } from './model/specification.js';
export type { Progress } from './run/schedule.js';
export type { SamplerOptions } from './run/settings.js';
export type { FitResult } from './summary/result.js';
export { tableFromColumns, type Table } from './model/table.js';
