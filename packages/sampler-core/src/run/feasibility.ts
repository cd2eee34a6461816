// Refuses a fit that its algorithm cannot run or that would not fit in memory, before that memory is spent.
import { crewRoomBytes } from '../kernels/crew/crew.js';
import { ELEMENT_BYTES, LANES } from '../kernels/kernels.js';
import { ModelError } from '../messages/errors.js';
import { grouped } from '../messages/text.js';
import type { Model, ModelOutline } from '../model/model.js';
import { hasSlopes } from '../model/random-effects.js';
import { drawSlots, latentValues } from './level-record.js';
import { MAX_TOTAL_DRAWS, type Settings } from './settings.js';
import { effectsOf, traceLayout } from './trace.js';

export interface Limits {
  /** The most that the joint draws of the levels may take. */
  drawBudgetBytes?: number;
  /** The most that the design and the chains may take, by estimate. */
  maxMemoryBytes?: number;
  /** Of any one factor. */
  maxLevels?: number;
  maxChains?: number;
  /** Of all chains together. */
  maxDraws?: number;
  maxFormulaLength?: number;
}

const MAX_TRACED_VALUES = 40_000_000;
const ADDRESSABLE_BYTES = 2 ** 32;

/** Whether a sweep is long enough to share among threads. */
export function sharesSweeps({ cost }: Model): boolean {
  return cost.secondsPerSweep >= 1e-3;
}

/** Per chain. */
export function drawLimit(outline: ModelOutline, chains: number, { maxDraws = MAX_TOTAL_DRAWS }: Limits): number {
  return Math.max(1, Math.floor(Math.min(maxDraws, MAX_TRACED_VALUES / traceLayout(outline).quantities) / chains));
}

/** Of the shared memory, which holds the design, the chains and their records. */
function estimateBytes(model: Model, { chains }: Settings, { drawBudgetBytes }: Limits): number {
  const pairs = Math.ceil(chains / LANES);
  const effects = effectsOf(model.outline).reduce((total, { levels }) => total + levels, 0);
  const slots = drawSlots(model.outline, chains, drawBudgetBytes);
  const records = effects * (pairs * (6 * ELEMENT_BYTES + 4 * LANES * slots) + 6 * 8 + 4 * chains * slots);
  const vectors = 4 * slots * latentValues(model.outline) * (pairs * LANES + chains);
  return (
    records +
    4 * slots * effectsOf(model.outline).length +
    vectors +
    model.cost.designBytes +
    pairs * (model.cost.bytesPerPair + (sharesSweeps(model) ? crewRoomBytes(model.response.length) : 0))
  );
}

export function checkFeasible(model: Model, settings: Settings, limits: Limits): void {
  const { algorithm, chains, draws } = settings;
  if (algorithm !== 'auto' && (model.cost.engine !== 'gaussian' || model.factors.some(hasSlopes) || model.latent)) {
    const message = `The algorithm "${algorithm}" draws from Gaussian conditionals, so it takes the gaussian family with fixed effects and random intercepts. Use "auto" for slopes, latent terms and other families.`;
    throw new ModelError('invalid_sampler', message, ['algorithm']);
  }
  if (chains > (limits.maxChains ?? Infinity))
    throw new ModelError('invalid_sampler', `"chains" may be at most ${limits.maxChains}.`, ['chains']);
  if (model.outline.resolved.formula.length > (limits.maxFormulaLength ?? Infinity)) {
    throw new ModelError(
      'model_too_large',
      `Written out, the formula is longer than the limit of ${limits.maxFormulaLength} characters.`,
      ['formula'],
    );
  }
  if (draws !== null && draws > drawLimit(model.outline, chains, limits)) {
    throw new ModelError(
      'invalid_sampler',
      `With this many parameters and chains, "draws" may be at most ${grouped(drawLimit(model.outline, chains, limits))}.`,
      ['draws'],
    );
  }
  const largest = model.outline.terms.find(({ levels }) => levels > (limits.maxLevels ?? Infinity));
  if (largest) {
    throw new ModelError(
      'model_too_large',
      `"${largest.name}" has ${grouped(largest.levels)} levels, and the limit is ${grouped(limits.maxLevels ?? 0)}.`,
    );
  }
  const [needed, allowed] = [
    estimateBytes(model, settings, limits),
    Math.min(ADDRESSABLE_BYTES, limits.maxMemoryBytes ?? Infinity),
  ];
  if (needed > allowed) {
    const mebibytes = (bytes: number): string => `${grouped(Math.ceil(bytes / 2 ** 20))} MiB`;
    throw new ModelError(
      'model_too_large',
      `This fit needs about ${mebibytes(needed)} of memory, and the limit is ${mebibytes(allowed)}. Use fewer chains, terms or rows${model.latent ? ', or a lower rank' : ''}.`,
    );
  }
}
