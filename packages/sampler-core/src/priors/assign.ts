// Decides which prior each parameter gets: the one under its name, or else the one under its class.
import { ModelError, type Warning } from '../errors.js';
import { suggest } from '../text.js';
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
}

/** By parameter name: the prior that the user gave, and the key under which they gave it. */
export type GivenPriors = ReadonlyMap<string, { prior: Prior; key: string }>;

export function readPriors(
  given: Readonly<Record<string, string>>,
  slots: readonly PriorSlot[],
  warnings: Warning[],
): GivenPriors {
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
  return new Map(
    slots.flatMap(({ name, class: priorClass }) => {
      const key = parsed.has(name) ? name : priorClass;
      const prior = parsed.get(key);
      return prior ? [[name, { prior, key }]] : [];
    }),
  );
}
