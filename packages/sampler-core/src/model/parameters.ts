// The names of a model's parameters, in the order in which a result lists them.
import type { Family } from '../families/family.js';
import { FAMILIES } from '../families/index.js';
import { ModelError } from '../messages/errors.js';
import { COMMON_CLASSES, type PriorSlot } from '../priors/assign.js';
import type { Prior } from '../priors/prior.js';
import type { Frame } from './frame.js';

/** A sampled value x stands for origin + unit · x in the user's units. */
export interface Parameter {
  name: string;
  origin: number;
  unit: number;
  /** The user's value, where the prior is `constant`. */
  constant: number | null;
}

/** A parameter with its prior, in the user's units. */
export interface Described {
  parameter: Parameter;
  prior: Prior;
}

export function describe(name: string, prior: Prior, unit: number, origin = 0): Described {
  return { parameter: { name, origin, unit, constant: prior.kind === 'constant' ? prior.value : null }, prior };
}

export function scaleName(factor: string, coefficient: string): string {
  return `sd_${factor}__${coefficient}`;
}

export function latentName(encoding: Frame['encoding'], { factors }: { factors: readonly number[] }): string {
  return `${factors.map((factor) => encoding.factors[factor].name).join(':')}__latent`;
}

export function correlationName(factor: string, first: string, second: string): string {
  return `cor_${factor}__${first}__${second}`;
}

export function thresholdName(index: number): string {
  return `b_Intercept[${index + 1}]`;
}

/** The pairs (first, second) within a run of coefficients, by second and then first. */
export function pairsOf(start: number, size: number): [number, number][] {
  return Array.from({ length: size }, (_, second) =>
    Array.from({ length: second }, (_, first): [number, number] => [start + first, start + second]),
  ).flat();
}

export function runStarts(sizes: readonly number[]): { start: number; size: number }[] {
  let end = 0;
  return sizes.map((size) => ({ start: (end += size) - size, size }));
}

export const PRIOR_CLASSES = new Map([
  ...COMMON_CLASSES,
  ...FAMILIES.flatMap(({ parameters }) => parameters.map(({ name, support }) => [name, support] as const)),
]);

export function priorSlots({ encoding, response, correlatedRuns, latent }: Frame, family: Family): PriorSlot[] {
  const thresholds = response.resolved.categories?.slice(1).map((_, index) => thresholdName(index));
  const slots: PriorSlot[] = [
    ...encoding.fixed.flatMap(({ name, parts }): PriorSlot[] =>
      parts.length
        ? [{ name: `b_${name}`, class: 'b' }]
        : (thresholds ?? ['b_Intercept']).map((own) => ({ name: own, class: 'Intercept' })),
    ),
    ...encoding.factors.flatMap(({ name, coefficients }) =>
      coefficients.map((coefficient): PriorSlot => ({ name: scaleName(name, coefficient.name), class: 'sd' })),
    ),
    ...encoding.factors.flatMap(({ name, coefficients }, factor) =>
      runStarts(correlatedRuns[factor])
        .flatMap(({ start, size }) => pairsOf(start, size))
        .map(([first, second]): PriorSlot => ({
          name: correlationName(name, coefficients[first].name, coefficients[second].name),
          class: 'cor',
        })),
    ),
    ...(latent ? [{ name: `sd_${latentName(encoding, latent)}`, class: 'sd' }] : []),
    ...family.parameters.map(({ name }) => ({ name, class: name })),
  ];
  const seen = new Set<string>();
  const clash = slots.find(({ name }) => seen.size === seen.add(name).size);
  if (clash)
    throw new ModelError(
      'invalid_model',
      `Two parameters would both be named ${clash.name}. Remove a repeated term, or rename a column.`,
      ['formula'],
    );
  return slots;
}
