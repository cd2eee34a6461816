// What reading a file takes, for a caller that serves no HTTP.
export { readingLimit, readOptions } from './uploads/options.js';
export { withScratch } from './uploads/scratch.js';
