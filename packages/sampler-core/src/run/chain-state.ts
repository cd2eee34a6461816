// Copies the chains' state out of a plan's memory and back, knowing nothing of the engine. The state is all of that
// memory but the design, which no sweep changes, the engine's scratch, and the room for draws and summaries to come.
import { liesIn } from '../kernels/arena.js';
import type { Plan } from './plan.js';
import { SOURCES_HASH } from './stamp.generated.js';

type Region = [start: number, end: number];

function viewsIn(value: unknown, seen = new Set<unknown>()): ArrayBufferView[] {
  if (typeof value !== 'object' || value === null || seen.has(value)) return [];
  seen.add(value);
  return ArrayBuffer.isView(value) ? [value] : Object.values(value).flatMap((member) => viewsIn(member, seen));
}

/** In order. */
function regionsOf({ memory }: Plan, value: unknown): Region[] {
  return viewsIn(value)
    .filter((view) => liesIn(memory, view))
    .map(({ byteOffset, byteLength }): Region => [byteOffset, byteOffset + byteLength])
    .sort(([first], [second]) => first - second);
}

function designsOf({ layout }: Plan): unknown {
  return [layout.design, layout.latent?.design];
}

/** After `draws` draws. The slots for kept draws fill in order before any is used again. */
function stateRegions(plan: Plan, draws: number): Region[] {
  const emptySlots = plan.pairs.flatMap(({ records, latentRecord }) =>
    [...records, latentRecord].map(({ kept, slots }) => kept.subarray((kept.length / slots) * draws)),
  );
  const all = regionsOf(plan, plan);
  const last = all.reduce((most, [, end]) => Math.max(most, end), 0);
  const regions: Region[] = [];
  let next = all[0][0];
  for (const [start, end] of [
    ...regionsOf(plan, [
      designsOf(plan),
      'scratch' in plan.layout ? plan.layout.scratch : null,
      plan.levelResults,
      plan.latentRoom,
      emptySlots,
      plan.pairs.map(({ crewRoom }) => crewRoom),
    ]),
    [last, last],
  ]) {
    if (start > next) regions.push([next, start]);
    next = Math.max(next, end);
  }
  return regions;
}

export function copyState(plan: Plan, draws: number): Uint8Array {
  const [regions, memory] = [stateRegions(plan, draws), new Uint8Array(plan.memory.buffer)];
  const state = new Uint8Array(regions.reduce((total, [start, end]) => total + end - start, 0));
  let offset = 0;
  for (const [start, end] of regions) {
    state.set(memory.subarray(start, end), offset);
    offset += end - start;
  }
  return state;
}

/** `plan` must have the fingerprint of the one that `state` was copied from. */
export function restoreState(plan: Plan, draws: number, state: Uint8Array): void {
  const memory = new Uint8Array(plan.memory.buffer);
  let offset = 0;
  for (const [start, end] of stateRegions(plan, draws))
    memory.set(state.subarray(offset, (offset += end - start)), start);
}

/** Two running 32-bit hashes, each step of which is one to one, so a change of any one word always shows. */
function hashInto(sums: Int32Array, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
  const count = byteOffset % 4 === 0 ? byteLength >>> 2 : 0;
  const words = count > 0 ? new Int32Array(buffer, byteOffset, count) : new Int32Array(0);
  const rest = Int32Array.from(new Uint8Array(buffer, byteOffset + 4 * count, byteLength - 4 * count));
  let [first, second] = sums;
  for (const part of [words, rest]) {
    for (let index = 0; index < part.length; index++) {
      first = Math.imul(first ^ part[index], 0x85ebca6b);
      first ^= first >>> 15;
      second = (Math.imul(second, 0xc2b2ae35) + first) | 0;
    }
  }
  sums.set([first, second]);
}

/** The same for two plans only if one's state can go on in the other: the same code, design, settings and addresses. */
export function fingerprint(plan: Plan): string {
  const { outline, settings, maxDraws } = plan;
  const description = new TextEncoder().encode(JSON.stringify([outline, settings, maxDraws, regionsOf(plan, plan)]));
  const sums = Int32Array.of(1, 1);
  for (const view of [description, ...viewsIn(designsOf(plan))]) hashInto(sums, view);
  return [SOURCES_HASH, ...new Uint32Array(sums.buffer)].join('-');
}
