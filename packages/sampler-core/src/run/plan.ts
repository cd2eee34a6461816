// Lays a model and its chains out in shared memory. A plan can be posted to any thread without copying its arrays.
import { buildDesign, type Design } from '../design/design.js';
import { partitionForCollapsing, separateFactors } from '../design/partition.js';
import { Arena } from '../kernels/arena.js';
import { LANES, type Stream } from '../kernels/kernels.js';
import type { Model, ModelOutline } from '../model/model.js';
import { createStreams } from '../random/streams.js';
import { createState, type State } from '../samplers/state.js';
import { createLevelRecord, DEFAULT_DRAW_BUDGET_BYTES, drawSlots, type LevelRecord } from './level-record.js';
import type { Settings } from './settings.js';

export interface ChainPair {
  state: State;
  stream: Stream;
  /** One for each factor. */
  records: LevelRecord[];
}

export interface Plan {
  memory: WebAssembly.Memory;
  outline: ModelOutline;
  settings: Settings;
  design: Design;
  /** With an odd number of chains, the last lane runs one that nobody reads. */
  pairs: ChainPair[];
}

export interface Resources {
  /** From `createMemory`. One that an ended fit has used can serve again. */
  memory?: WebAssembly.Memory;
  /** The most that the joint draws of the levels may take. */
  drawBudgetBytes?: number;
}

export function planFit(model: Model, settings: Settings, resources: Resources = {}): Plan {
  const arena = new Arena(resources.memory);
  const isAuto = settings.algorithm === 'auto';
  const design = buildDesign(arena, model, isAuto ? partitionForCollapsing(model) : separateFactors(model), isAuto);
  const { terms } = model.outline;
  const allLevels = terms.reduce((total, { levels }) => total + levels, 0);
  const slots = drawSlots(allLevels, settings.chains, resources.drawBudgetBytes ?? DEFAULT_DRAW_BUDGET_BYTES);
  const pairs = createStreams(arena, settings.seed, Math.ceil(settings.chains / LANES)).map((stream) => ({
    stream,
    state: createState(arena, design),
    records: terms.map(({ levels }) => createLevelRecord(arena, levels, slots)),
  }));
  return { memory: arena.memory, outline: model.outline, settings, design, pairs };
}
