export * from './common.js';
export * from './datasets.js';
export * from './fits.js';
export * from './fit-results.js';
export * from './jobs.js';
export * from './problems.js';
export * from './mixing.js';
