// For the thread that orders a fit's steps. It loads no sampler.
export { runFit, type Executor } from '../fit/run-fit.js';
