// How a task borrows its pool's idle threads, without leaving its own.
import { parentPort } from 'node:worker_threads';
import { workerData } from 'piscina';
import { noteSharedArray, sharedBytesMade } from './heap.js';
import { FAILED, OPEN, WITHDRAWN, type Invitation, type ThreadSettings } from './messages.js';

export interface Team {
  /** Has up to `most` threads run the team's task on `input`, as they fall idle, until the invitation is withdrawn. */
  invite(input: unknown, most: number): { withdraw(): void; hasFailed(): boolean };
  /** To be told of the shared arrays that are made for the team. */
  noteShared(bytes: number): void;
}

/** On a pool's thread. Null if a task may have no other. */
export function teamFor(task: string): Team | null {
  const helpers = (workerData as ThreadSettings).threadsPerTask - 1;
  if (helpers < 1) return null;
  return {
    invite(input, most) {
      const state = new Int32Array(new SharedArrayBuffer(4));
      const invitation: Invitation = {
        task,
        input,
        most: Math.min(most, helpers),
        state,
        teamBytes: sharedBytesMade(),
      };
      parentPort?.postMessage(invitation);
      return {
        withdraw: () => Atomics.compareExchange(state, 0, OPEN, WITHDRAWN),
        hasFailed: () => Atomics.load(state, 0) === FAILED,
      };
    },
    noteShared: noteSharedArray,
  };
}
