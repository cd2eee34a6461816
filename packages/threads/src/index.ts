export type { Request } from './messages.js';
export { ThreadPool, type RunOptions } from './pool.js';
export { serveTasks } from './serve.js';
export { teamFor } from './team.js';
