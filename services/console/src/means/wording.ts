// Means in plain sentences, in the response's own units.
import { FAMILIES } from '@crosshatch/sampler-core/families';
import type { FitResult, Means } from '@crosshatch/client';
import { estimate, shortened } from '../format.js';

export type Item = Means['items'][number];
export type Contrast = Means['contrasts'][number];

export interface Units {
  /** Such as "the chance of clicked". */
  subject: string;
  /** 100 for a chance, which is shown in percent. */
  factor: number;
  /** What to add to a request. */
  request: { perTrial?: boolean };
}

const MAX_LABEL = 40;

export function unitsOf({ model }: FitResult): Units {
  const left = (model.formula.split('~')[0] ?? '').replace(/\|\s*(trials|weights)\(.*/, '').trim();
  const response = (/^cbind\((.*?),/.exec(left)?.[1] ?? left).replaceAll('`', '');
  if (FAMILIES.find(({ name }) => name === model.family)?.field === 'trials')
    return { subject: `the rate of ${response}`, factor: 100, request: { perTrial: true } };
  if (model.success === '1' || model.success === 'true')
    return { subject: `the chance of ${response}`, factor: 100, request: {} };
  if (model.success !== undefined)
    return { subject: `the chance that ${response} is ${model.success}`, factor: 100, request: {} };
  const steps = typeof model.categories?.[0] === 'string' ? ` (in steps from 1 to ${model.categories.length})` : '';
  return { subject: `the average ${response}${steps}`, factor: 1, request: {} };
}

export function axisTitle({ subject, factor }: Units): string {
  return shortened(subject.replace(/^the /, ''), MAX_LABEL) + (factor === 1 ? '' : ' (%)');
}

export function labelOf(value: Item['at'][string] | undefined): string {
  if (typeof value === 'number')
    return value.toLocaleString('en-US', { maximumSignificantDigits: 7, useGrouping: false });
  return shortened(String(value ?? 'missing'), MAX_LABEL);
}

export function level({ factor }: Units, value: number, spread: number): string {
  return estimate(factor * value, factor * spread) + (factor === 1 ? '' : '%');
}

/** Such as "3.1 points higher", and then "give or take 0.8". */
function change({ factor }: Units, { median, sd, lower, upper }: Contrast): [string, string] {
  const size = (value: number): string => estimate(factor * value, factor * sd);
  return [
    `${size(Math.abs(median))}${factor === 1 ? '' : ' points'} ${median > 0 ? 'higher' : 'lower'}`,
    `give or take ${size((upper - lower) / 2)}`,
  ];
}

function isClear({ lower, upper }: Contrast): boolean {
  return lower > 0 || upper < 0;
}

function largest(contrasts: readonly Contrast[]): Contrast | undefined {
  return contrasts.toSorted((left, right) => Math.abs(right.median) - Math.abs(left.median))[0];
}

function capitalised(sentence: string): string {
  return sentence.charAt(0).toUpperCase() + sentence.slice(1);
}

/** Of the largest difference that is clear, or else the largest. `within` is the column whose groups were kept apart. */
export function sentenceOf(units: Units, { contrasts }: Means, column: string, within?: string): string {
  const contrast = largest(contrasts.filter(isClear)) ?? largest(contrasts);
  if (!contrast) return `There is only one value of ${column}, so there is nothing to compare.`;
  const { first, second } = contrast;
  const [amount, margin] = change(units, contrast);
  const scope = within === undefined ? '' : `for ${within} ${labelOf(first[within])}, `;
  const claim = `${scope}${units.subject} is ${amount} where ${column} is ${labelOf(first[column])} than where it is ${labelOf(second[column])}, ${margin}.`;
  return isClear(contrast) ? capitalised(claim) : `No difference is clear: ${claim}`;
}
