/** The threads' modules and the console's files are found by their places beside the code that starts them. */
export const SERVICE_ENTRY_POINTS = {
  main: 'services/cli/dist/main.js',
  'api-tasks': 'services/api/dist/api-tasks.js',
  'worker-tasks': 'services/worker/dist/worker-tasks.js',
};
export const CONSOLE_FOLDER = 'services/console/dist/console';
