// Shares a pass over many rows with whatever threads are idle, while its caller stays synchronous. The thread that needs
// the pass works through its parts, and waits only for those that others have taken. So no help is ever needed.

/** One run of a pass. Every array in it is shared, so posting it copies none. */
export interface TeamJob {
  pass: string;
  input: unknown;
  parts: number;
  words: Int32Array;
}

export interface Team {
  /** Has up to `most` threads call `takeParts`, as they fall idle, until the invitation is withdrawn. */
  invite(job: TeamJob, most: number): { withdraw(): void; hasFailed(): boolean };
  /** Hears of each shared array that is made, since the garbage collector does not count them. */
  noteShared(bytes: number): void;
}

type RunPart<Input> = (input: Input, part: number, parts: number) => void;

const [TAKEN, FINISHED, WORDS] = [0, 1, 2];
const FAILURE_CHECK_MILLISECONDS = 50;

const passes = new Map<string, RunPart<never>>();
let team: Team | null = null;

/** `work` must be synchronous. */
export function withTeam<Result>(given: Team | null, work: () => Result): Result {
  const outer = team;
  team = given;
  try {
    return work();
  } finally {
    team = outer;
  }
}

export function hasTeam(): boolean {
  return team !== null;
}

/** Zeroed room, which the team can reach. */
export function teamRoom(bytes: number): SharedArrayBuffer {
  team?.noteShared(bytes);
  return new SharedArrayBuffer(bytes);
}

function isShared(value: unknown): boolean {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof SharedArrayBuffer;
  return typeof value !== 'object' || value === null || Object.values(value).every(isShared);
}

/** Runs parts until none is left. A thread that comes late finds none. */
export function takeParts({ pass, input, parts, words }: TeamJob): void {
  const runPart = passes.get(pass);
  for (let part; runPart && (part = Atomics.add(words, TAKEN, 1)) < parts;) {
    runPart(input as never, part, parts);
    if (Atomics.add(words, FINISHED, 1) === parts - 1) Atomics.notify(words, FINISHED);
  }
}

function lead(helpers: Team, job: TeamJob): void {
  const { words, parts } = job;
  const invitation = helpers.invite(job, parts - 1);
  try {
    withTeam(null, () => takeParts(job));
  } finally {
    invitation.withdraw();
  }
  for (let finished; (finished = Atomics.load(words, FINISHED)) < parts;) {
    if (invitation.hasFailed()) throw new Error('A thread failed while it helped with a pass over the rows');
    Atomics.wait(words, FINISHED, finished, FAILURE_CHECK_MILLISECONDS);
  }
}

/**
 * To be called as a module loads, so that every thread knows the pass by its name. Its parts may run in any order. They
 * all run on the calling thread if `input` has an array that is not shared, since a helper would write to a copy.
 */
export function definePass<Input>(pass: string, runPart: RunPart<Input>): (input: Input, parts: number) => void {
  if (passes.has(pass)) throw new Error(`Two passes are called ${pass}`);
  passes.set(pass, runPart);
  return (input, parts) => {
    if (team && parts > 1 && isShared(input))
      return lead(team, { pass, input, parts, words: new Int32Array(new SharedArrayBuffer(4 * WORDS)) });
    for (let part = 0; part < parts; part++) runPart(input, part, parts);
  };
}
