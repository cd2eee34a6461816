// Lays a model and its chains out in shared memory. A plan can be posted to any thread without copying its arrays.
import { Arena } from '../kernels/arena.js';
import { createCrewRoom } from '../kernels/crew/crew.js';
import { LANES, type Lanes, type Stream } from '../kernels/kernels.js';
import type { Cost } from '../model/cost.js';
import type { Model, ModelOutline } from '../model/model.js';
import { createStreams } from '../random/streams.js';
import { layOut, type Layout } from '../samplers/engines.js';
import { checkFeasible, drawLimit, sharesSweeps, type Limits } from './feasibility.js';
import { createLatentRecord, type LatentRecord } from './latent-record.js';
import { matchEarlierVectors, type WarmVectors } from './latent-start.js';
import {
  createLevelRecord,
  createLevelResult,
  drawSlots,
  latentValues,
  type LevelRecord,
  type LevelResult,
} from './level-record.js';
import type { Settings } from './settings.js';
import { effectsOf } from './trace.js';
import { createUserEffects } from './user-terms.js';
import { matchEarlierFit, type EarlierFit, type WarmEffect } from './warm-start.js';

export interface ChainPair {
  stream: Stream;
  /** By term and then coefficient. */
  records: LevelRecord[];
  userEffects: (Lanes | null)[];
  latentRecord: LatentRecord;
  warmVectors: WarmVectors | null;
  /** Null where a sweep is too short to share among threads. */
  crewRoom: Lanes | null;
}

export interface Plan {
  memory: WebAssembly.Memory;
  outline: ModelOutline;
  settings: Settings;
  layout: Layout;
  cost: Cost;
  /** Per chain. */
  maxDraws: number;
  /** For each term, where the sampler's vectors hold each level. */
  positionOfLevel: Int32Array[];
  warmStart: (WarmEffect | null)[];
  /** With an odd number of chains, the last lane runs one that nobody reads. */
  pairs: ChainPair[];
  /** By term and then coefficient. */
  levelResults: LevelResult[];
  /** For a latent term's kept draws of all chains. */
  latentRoom: Float32Array;
}

export interface Resources extends Limits {
  /** From `createMemory`. One that an ended fit has used can serve again. */
  memory?: WebAssembly.Memory;
}

export function planFit(model: Model, settings: Settings, resources: Resources = {}, earlier?: EarlierFit): Plan {
  checkFeasible(model, settings, resources);
  const { outline } = model;
  const arena = new Arena(resources.memory);
  const streams = createStreams(arena, settings.seed, Math.ceil(settings.chains / LANES));
  const layout = layOut(arena, model, settings, streams.length);
  const slots = drawSlots(outline, settings.chains, resources.drawBudgetBytes);
  const { positionOfLevel } = layout.design;
  return {
    memory: arena.memory,
    outline,
    settings,
    layout,
    maxDraws: drawLimit(outline, settings.chains, resources),
    cost: model.cost,
    positionOfLevel,
    warmStart: earlier ? matchEarlierFit(arena, model, positionOfLevel, earlier) : [],
    pairs: streams.map((stream, pair) => ({
      stream,
      records: effectsOf(outline).map(({ term }) => createLevelRecord(arena, positionOfLevel[term], slots)),
      userEffects: createUserEffects(arena, outline),
      latentRecord: createLatentRecord(arena, outline, slots),
      warmVectors: earlier ? matchEarlierVectors(arena, model, positionOfLevel, earlier, pair) : null,
      crewRoom: sharesSweeps(model) ? createCrewRoom(arena, model.response.length) : null,
    })),
    levelResults: effectsOf(outline).map(({ levels }) => createLevelResult(arena, levels, settings.chains, slots)),
    latentRoom: arena.uninitialisedFloats(latentValues(outline) * settings.chains * slots),
  };
}
