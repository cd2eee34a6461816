// Decides which prior each parameter gets: the one under its name, else under its class, else its default.
import { ModelError, type Warning } from '../errors.js';
import { suggest } from '../suggest.js';
import { parsePrior, type Prior, type Support } from './prior.js';

const SUPPORT_OF_CLASS = {
  Intercept: 'location',
  b: 'location',
  sd: 'scale',
  cor: 'correlation',
  sigma: 'scale',
  shape: 'scale',
} as const satisfies Record<string, Support>;

export type PriorClass = keyof typeof SUPPORT_OF_CLASS;

export interface PriorSlot {
  name: string;
  class: PriorClass;
  fallback: Prior;
}

export interface AssignedPrior {
  name: string;
  prior: Prior;
  /** The key under which the user gave it, or null for a default. */
  key: string | null;
}

export function assignPriors(
  given: Readonly<Record<string, string>>,
  slots: readonly PriorSlot[],
  warnings: Warning[],
): AssignedPrior[] {
  const parsed = new Map<string, Prior>();
  for (const [key, text] of Object.entries(given)) {
    const isClass = Object.hasOwn(SUPPORT_OF_CLASS, key);
    const priorClass = isClass ? (key as PriorClass) : slots.find(({ name }) => name === key)?.class;
    if (!priorClass) {
      const choices = [...new Set(slots.flatMap((slot) => [slot.class, slot.name]))];
      throw new ModelError(
        'unknown_parameter',
        `This model has no parameter or class "${key}". ${suggest(key, choices)}`,
        ['priors', key],
      );
    }
    parsed.set(key, parsePrior(text, SUPPORT_OF_CLASS[priorClass], key));
    if (isClass && !slots.some((slot) => slot.class === key)) {
      warnings.push({
        code: 'unused_prior',
        message: `The prior for "${key}" has no effect: this model has no such parameter.`,
      });
    }
  }
  return slots.map(({ name, class: priorClass, fallback }) => {
    const key = [name, priorClass].find((candidate) => parsed.has(candidate)) ?? null;
    return { name, key, prior: parsed.get(key ?? '') ?? fallback };
  });
}
