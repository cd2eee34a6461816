export { buildApp } from './app.js';
export type { ApiSettings } from './context.js';
export { exampleCommand } from './examples/ratings.js';
export { isLoopback } from './plugins/access.js';
