// The threads of the pool's tests.
import { existsSync } from 'node:fs';
import { serveTasks } from '../dist/index.js';

if (existsSync(process.env.BROKEN_WHILE_PRESENT ?? '')) throw new Error('cannot start');

export default serveTasks({
  echo: (/** @type {unknown} */ value) => value,
  failLater: () => void setTimeout(() => void Promise.reject(new Error('while idle')), 10),
});
