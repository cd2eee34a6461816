// Refuses a fit that its algorithm cannot run or that would not fit in memory, before that memory is spent.
import { ModelError } from '../errors.js';
import { LANES, triangle } from '../kernels/kernels.js';
import type { Model, ModelOutline } from '../model/model.js';
import { hasOnlyGaussianIntercepts } from '../samplers/sampler.js';
import { grouped } from '../text.js';
import { drawSlots } from './level-record.js';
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
const ELEMENT_BYTES = 8 * LANES;

/** Per chain. */
export function drawLimit(outline: ModelOutline, chains: number, { maxDraws = MAX_TOTAL_DRAWS }: Limits): number {
  return Math.max(1, Math.floor(Math.min(maxDraws, MAX_TRACED_VALUES / traceLayout(outline).quantities) / chains));
}

/** The entries of G = ZᵀC for a factor: each level touches the numeric columns, and at most one indicator a term and row. */
function crossEntries({ fixed, response }: Model, levels: number): number {
  return fixed.sets.reduce((total, { width }) => total + Math.min(levels * width, response.length), 0);
}

function gaussianBytes(model: Model, pairs: number): number {
  const {
    factors,
    sizes,
    response: { length: rows },
  } = model;
  const entryBytes = sizes ? 12 : 4;
  let bytes = 0;
  for (const factor of factors) {
    const levels = factor.labels.length;
    for (const other of factors)
      if (other !== factor) bytes += entryBytes * Math.min(rows, levels * other.labels.length);
    const cross = crossEntries(model, levels);
    const groups = sizes ? levels : Math.min(levels, Math.sqrt(2 * rows));
    bytes +=
      24 * cross +
      12 * Math.min(groups * triangle(model.fixed.width), cross ** 2 / levels) +
      levels * ELEMENT_BYTES * (3 + 7 * pairs);
  }
  return bytes;
}

function generalisedBytes(model: Model, pairs: number): number {
  const rows = model.response.length;
  return model.factors.reduce(
    (bytes, { labels: { length: levels }, coefficients: { length: size } }) =>
      bytes +
      rows * 8 * (size + triangle(size) - 1) +
      pairs *
        ELEMENT_BYTES *
        (levels * (4 + 11 * size + 5 * triangle(size)) + crossEntries(model, levels) * (2 * size + 1)),
    rows * (24 + 8 * model.fixed.sets.length + pairs * 4 * ELEMENT_BYTES),
  );
}

/** Of the shared memory, which holds the design, the chains and their records. */
function estimateBytes(model: Model, { chains }: Settings, { drawBudgetBytes }: Limits): number {
  const pairs = Math.ceil(chains / LANES);
  const effects = effectsOf(model.outline).reduce((total, { levels }) => total + levels, 0);
  const slots = drawSlots(model.outline, chains, drawBudgetBytes);
  const records = effects * (pairs * (6 * ELEMENT_BYTES + 4 * LANES * slots) + 6 * 8 + 4 * chains * slots);
  return records + (hasOnlyGaussianIntercepts(model) ? gaussianBytes : generalisedBytes)(model, pairs);
}

export function checkFeasible(model: Model, settings: Settings, limits: Limits): void {
  const { algorithm, chains, draws } = settings;
  if (algorithm !== 'auto' && !hasOnlyGaussianIntercepts(model)) {
    const message = `The algorithm "${algorithm}" draws from Gaussian conditionals, so it takes the gaussian family with fixed effects and random intercepts. Use "auto" for slopes and other families.`;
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
      `This fit needs about ${mebibytes(needed)} of memory, and the limit is ${mebibytes(allowed)}. Use fewer chains, terms or rows.`,
    );
  }
}
