export type { Request } from './messages.js';
export { ThreadPool } from './pool.js';
export { serveTasks } from './serve.js';
