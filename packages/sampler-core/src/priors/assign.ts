// Decides which prior each parameter gets: the one under its name, or else the one under its class.
import { ModelError, type Warning } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import { parsePrior, type Prior, type Support } from './prior.js';

/** The classes that every family has, and what each one's parameters can be. */
export const COMMON_CLASSES: ReadonlyMap<string, Support> = new Map([
  ['Intercept', 'location'],
  ['b', 'location'],
  ['sd', 'scale'],
  ['cor', 'correlation'],
]);

export interface PriorSlot {
  name: string;
  class: string;
}

/** By parameter name: the prior that the user gave, and the key under which they gave it. */
export type GivenPriors = ReadonlyMap<string, { prior: Prior; key: string }>;

export function readPriors(
  given: Readonly<Record<string, string>>,
  slots: readonly PriorSlot[],
  classes: ReadonlyMap<string, Support>,
  warnings: Warning[],
): GivenPriors {
  const parsed = new Map<string, Prior>();
  for (const [key, text] of Object.entries(given)) {
    const isClass = classes.has(key);
    const priorClass = isClass ? key : (slots.find(({ name }) => name === key)?.class ?? '');
    const support = classes.get(priorClass);
    if (!support) {
      const choices = [...new Set(slots.flatMap((slot) => [slot.class, slot.name]))];
      throw new ModelError(
        'unknown_parameter',
        `This model has no parameter or class "${key}". ${suggest(key, choices)}`,
        ['priors', key],
      );
    }
    const prior = parsePrior(text, support, key);
    if (prior.isCentred && priorClass !== 'sd' && priorClass !== 'cor') {
      const message = `The prior "${text}" for ${key} cannot be centred: only those of the classes sd and cor can.`;
      throw new ModelError('invalid_prior', message, ['priors', key]);
    }
    parsed.set(key, prior);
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
