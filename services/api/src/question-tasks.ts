// The steps that an upload and a fit do not need, which a thread loads later.
import { dashboardTasks } from './dashboard/tasks.js';
import { parseWithoutTable } from './json.js';
import { queryTasks } from './queries/tasks.js';

export const questionTasks = {
  parseBody: ({ body, maxJsonDepth }: { body: Uint8Array; maxJsonDepth: number }): unknown =>
    parseWithoutTable(body, maxJsonDepth),
  ...queryTasks,
  ...dashboardTasks,
};
