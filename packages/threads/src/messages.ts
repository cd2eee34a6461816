// What passes between a pool and its threads.

export type Tasks = Record<string, (input: never) => unknown>;

export interface Request {
  task: string;
  input: unknown;
  /** Shared memory, in which the thread notes when it starts the task. */
  startedAt?: Float64Array;
  /** Only where it answers an invitation: the bytes of the shared arrays that were made for the team so far. */
  teamBytes?: number;
}

/** From a task that could use idle threads. */
export interface Invitation extends Required<Omit<Request, 'startedAt'>> {
  /** The threads that it still wants. */
  most: number;
  /** One shared word. */
  state: Int32Array;
}

/** Any code on a thread can post to its pool. */
export function isInvitation(message: unknown): message is Invitation {
  return (message as Partial<Invitation> | null)?.state instanceof Int32Array;
}

export const [OPEN, WITHDRAWN, FAILED] = [0, 1, 2];

export interface ThreadSettings {
  /** Counting its own. */
  threadsPerTask: number;
}

/** Cloning an error would lose its name and its own fields, so it travels as a plain object. */
export type Outcome = { value: unknown; sharedBytes: number } | { error: object };

const WORTH_MOVING_BYTES = 2 ** 20;

/** Whatever has a WebAssembly memory of its own, as a fit's plan does, keeps its thousands of arrays in that. */
function hasOwnMemory(value: object): boolean {
  return Object.values(value).some(
    (member) => Object.prototype.toString.call(member) === '[object WebAssembly.Memory]',
  );
}

function isPrimitive(value: unknown): boolean {
  return typeof value !== 'object';
}

function viewsIn(value: unknown, seen = new Set<unknown>(), views: ArrayBufferView[] = []): ArrayBufferView[] {
  if (typeof value !== 'object' || value === null || seen.has(value)) return views;
  seen.add(value);
  if (ArrayBuffer.isView(value)) views.push(value);
  else if (Array.isArray(value) ? !value.every(isPrimitive) : !hasOwnMemory(value))
    for (const member of Object.values(value)) viewsIn(member, seen, views);
  return views;
}

export function bytesOf(buffers: readonly ArrayBufferLike[]): number {
  return buffers.reduce((total, { byteLength }) => total + byteLength, 0);
}

/** The buffers of the large typed arrays within `value`, which are cheaper to move than to copy. */
export function largeBuffers(value: unknown): ArrayBuffer[] {
  const large = viewsIn(value).filter(({ byteLength }) => byteLength >= WORTH_MOVING_BYTES);
  return [...new Set(large.map(({ buffer }) => buffer))].filter((buffer) => buffer instanceof ArrayBuffer);
}

/** Of the shared arrays within `value` that have a buffer to themselves, unlike those in a fit's memory. */
export function sharedBytesIn(value: unknown): number {
  const own = viewsIn(value).filter(
    ({ buffer, byteOffset }) => buffer instanceof SharedArrayBuffer && byteOffset === 0,
  );
  return bytesOf([...new Set(own.map(({ buffer }) => buffer))]);
}
