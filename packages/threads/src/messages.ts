// What passes between a pool and its threads.

export type Tasks = Record<string, (input: never) => unknown>;

export interface Request {
  task: string;
  input: unknown;
  /** Shared memory, in which the thread notes when it starts the task. */
  startedAt?: Float64Array;
}

/** Cloning an error would lose its name and its own fields, so it travels as a plain object. */
export type Outcome = { value: unknown } | { error: object };

const WORTH_MOVING_BYTES = 2 ** 20;

/** The buffers of the large typed arrays within `value`, which are cheaper to move than to copy. */
export function largeBuffers(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    const { buffer, byteLength } = value;
    if (buffer instanceof ArrayBuffer && byteLength >= WORTH_MOVING_BYTES) found.add(buffer);
  } else if (typeof value === 'object' && value !== null) {
    for (const member of Object.values(value)) largeBuffers(member, found);
  }
  return found;
}
