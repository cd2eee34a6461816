// The threads of the pool's tests.
import { existsSync } from 'node:fs';
import { serveTasks, teamFor } from '../dist/index.js';

if (existsSync(process.env.BROKEN_WHILE_PRESENT ?? '')) throw new Error('cannot start');

const team = teamFor('help');

export default serveTasks({
  echo: (/** @type {unknown} */ value) => value,
  failLater: () => void setTimeout(() => void Promise.reject(new Error('while idle')), 10),

  /** Counts itself in `words[0]`, and returns once `words[1]` is set. */
  hold(/** @type {Int32Array} */ words) {
    Atomics.add(words, 0, 1);
    Atomics.wait(words, 1, 0);
  },

  /** The same, with an invitation open meanwhile. Its helpers count themselves in `words[2]`. */
  lead(/** @type {{ words: Int32Array, most: number, isFatal?: true }} */ input) {
    const invitation = team?.invite(input, input.most);
    Atomics.add(input.words, 0, 1);
    while (!invitation?.hasFailed() && Atomics.wait(input.words, 1, 0, 5) === 'timed-out');
    invitation?.withdraw();
    return invitation?.hasFailed();
  },

  help(/** @type {{ words: Int32Array, isFatal?: true }} */ { words, isFatal }) {
    if (isFatal) process.exit(1);
    Atomics.add(words, 2, 1);
  },
});
