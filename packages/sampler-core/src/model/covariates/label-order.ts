// The order of a covariate's labels. The first is the baseline.
import { compareCodePoints } from '../../columns/column.js';
import type { Baseline, LabelsRecipe } from '../../formula/recipe.js';
import { ModelError } from '../../messages/errors.js';
import { suggest } from '../../messages/text.js';
import { findLabel, labelKey } from '../../spelling/labels.js';

/** −1 if it is not there. JSON and formulas cannot write the 0.50 of a factor of numbers as anything but 0.5. */
export function findCovariateLabel(labels: readonly string[], label: string): number {
  const spelled = findLabel(labels, label);
  return spelled >= 0 || label.trim() === '' ? spelled : labels.findIndex((other) => Number(other) === Number(label));
}

/** Labels that are all numbers go in their numeric order, as in R's factor(). */
export function inDefaultOrder(labels: readonly string[]): string[] {
  const sorted = labels.toSorted(compareCodePoints);
  return labels.every((label) => Number.isFinite(Number(label)))
    ? sorted.sort((left, right) => Number(left) - Number(right))
    : sorted;
}

function inGivenOrder(title: string, labels: readonly string[], order: readonly string[]): string[] {
  const places = new Map(labels.map((label) => [label, findCovariateLabel(order, label)]));
  const unlisted = labels.find((label) => places.get(label) === -1);
  if (unlisted !== undefined) {
    const message = `${title} meets the label "${unlisted}", which is not among its levels. List it, or empty those cells.`;
    throw new ModelError('unknown_label', message, ['formula']);
  }
  if (new Set(order.map((label) => labelKey(label))).size < order.length)
    throw new ModelError('invalid_formula', `${title} lists a level twice.`, ['formula']);
  return labels.toSorted((left, right) => (places.get(left) ?? 0) - (places.get(right) ?? 0));
}

export function withBaseline(
  title: string,
  labels: readonly string[],
  { label, place }: Baseline,
  field: string[],
): string[] {
  const named = label === undefined ? -1 : findCovariateLabel(labels, label);
  const index = named < 0 && place !== undefined ? place - 1 : named;
  if (index in labels) return [labels[index], ...labels.toSpliced(index, 1)];
  const message =
    label === undefined
      ? `${title} has no label in place ${place}. As in R, a number counts the labels; to name one, write ref = "${place}".`
      : `The baseline of ${title} cannot be "${label}", which no row used has. ${suggest(label, labels)}`;
  throw new ModelError('unknown_label', message, field);
}

export function orderLabels(title: string, labels: readonly string[], recipe: LabelsRecipe | null): string[] {
  const ordered = recipe?.order ? inGivenOrder(title, labels, recipe.order) : inDefaultOrder(labels);
  return recipe?.baseline ? withBaseline(title, ordered, recipe.baseline, ['formula']) : ordered;
}
