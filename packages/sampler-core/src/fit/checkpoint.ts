// Saves a run at a pause, and takes it up again. Where checkpoints are kept, and how often, is the caller's affair.
import type { Pauses, Position } from '../run/schedule.js';

export interface Checkpoint {
  /** Of the code and the plan that can continue it. */
  fingerprint: string;
  /** How far the fit had come, as its progress said. */
  fraction: number;
  parts: Uint8Array[];
}

export interface Checkpoints {
  /** What an earlier run left. `read` gives its parts, or null if they have been lost. */
  earlier: { fingerprint: string; read(): Promise<Uint8Array[] | null> } | null;
  /** Asked between stretches. Once true, it stays so until `save`. */
  isDue(): boolean;
  /** The chains wait for this, but need not wait for longer than `take`, whose result is a copy. */
  save(take: () => Promise<Checkpoint>): Promise<void>;
}

/** The steps that read and write one plan's memory. */
export interface StateSteps {
  fingerprint(): Promise<string>;
  copy(draws: number): Promise<Uint8Array>;
  restore(draws: number, state: Uint8Array): Promise<void>;
}

/** A position with the lengths of its traces in their place. */
type Header = Omit<Position, 'traces'> & { traces: number[][] };

function encode({ traces, ...counts }: Position): [header: Uint8Array, traces: Uint8Array] {
  const header: Header = { ...counts, traces: traces.map((pairs) => pairs.map(({ length }) => length)) };
  const joined = new Float64Array(header.traces.flat().reduce((total, length) => total + length, 0));
  let offset = 0;
  for (const trace of traces.flat()) {
    joined.set(trace, offset);
    offset += trace.length;
  }
  return [new TextEncoder().encode(JSON.stringify(header)), new Uint8Array(joined.buffer)];
}

function decode(headerBytes: Uint8Array, { buffer, byteOffset, byteLength }: Uint8Array): Position {
  const header = JSON.parse(new TextDecoder().decode(headerBytes)) as Header;
  const joined = new Float64Array(buffer, byteOffset, byteLength / 8);
  let offset = 0;
  const next = (length: number): Float64Array => joined.subarray(offset, (offset += length));
  return { ...header, traces: header.traces.map((lengths) => lengths.map(next)) };
}

/** Restores the earlier checkpoint if this plan can continue it, and otherwise leaves the plan to start afresh. */
export async function pausesFor(checkpoints: Checkpoints, steps: StateSteps): Promise<Pauses> {
  // It reads the whole design, so a fit that ends before its first checkpoint is spared it.
  let known: Promise<string> | undefined;
  const fingerprint = (): Promise<string> => (known ??= steps.fingerprint());

  const { earlier } = checkpoints;
  const parts = earlier && earlier.fingerprint === (await fingerprint()) ? await earlier.read() : null;
  let from: Position | undefined;
  if (parts) {
    from = decode(parts[0], parts[1]);
    await steps.restore(from.draws, parts[2]);
  }
  return {
    from,
    isDue: () => checkpoints.isDue(),
    at: (position) =>
      checkpoints.save(async () => {
        const [print, state] = await Promise.all([fingerprint(), steps.copy(position.draws)]);
        return { fingerprint: print, fraction: position.fraction, parts: [...encode(position), state] };
      }),
  };
}
