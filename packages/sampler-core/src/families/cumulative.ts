// Ordered categories: P(y ≤ category c) = F(threshold c − η), with F logistic or normal.
import type { Column } from '../columns/column.js';
import { missingNumbers, valuesAt } from '../columns/exclusions.js';
import { lookedUp } from '../math/coded.js';
import { distinctRows } from '../math/distinct.js';
import { tallyPass } from '../math/passes.js';
import { mean } from '../math/vectors.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { findLabel } from '../spelling/labels.js';
import { outOfRange, type Family } from './family.js';
import { CHANCE_LINKS } from './links.js';
import { discreteInterval, type RowDraws } from './predictive.js';

type Category = string | number;

const MAX_CATEGORIES = 101;

function invalidCategories(message: string): ModelError {
  return new ModelError('invalid_model', message, ['categories']);
}

/** The values that occur, and the gaps between them where they are most of an evenly spaced scale. */
function numericScale(column: string, numbers: Float64Array, firstRows: Int32Array): number[] {
  const seen = new Set<number>();
  firstRows.forEach((row) => {
    const value = numbers[row];
    if (Number.isNaN(value) || seen.add(value).size <= MAX_CATEGORIES) return;
    throw outOfRange(
      column,
      row,
      value,
      `the cumulative family takes at most ${MAX_CATEGORIES} distinct values. For a measurement, use gaussian`,
    );
  });
  const observed = [...seen].sort((left, right) => left - right);
  const isOnGrid = (step: number): boolean => observed.every((value) => Number.isInteger((value - observed[0]) / step));
  const lengthAt = (step: number): number => (observed[observed.length - 1] - observed[0]) / step + 1;
  const step = [1, 0.5].find(
    (candidate) => isOnGrid(candidate) && lengthAt(candidate) <= Math.min(2 * observed.length, MAX_CATEGORIES),
  );
  if (step) return Array.from({ length: lengthAt(step) }, (_, index) => observed[0] + index * step);

  // One odd value among whole numbers is more likely a fault than a category.
  const fractions = observed.filter((value) => !Number.isInteger(2 * value));
  if (fractions.length > 0 && 2 * fractions.length < observed.length) {
    throw outOfRange(
      column,
      numbers.indexOf(fractions[0]),
      fractions[0],
      'its other values are whole steps. If that is a category, list them all in "categories"',
    );
  }
  return observed;
}

/** The index of each row's category, NaN where it has none. */
function readCategories(
  response: Column,
  given: readonly Category[] | undefined,
): { categories: Category[]; indices: Float64Array } {
  const column = response.name;
  const isNumeric = given ? given.every((category) => typeof category === 'number') : response.holdsNumbers();
  if (!given && !isNumeric)
    throw invalidCategories(
      `"${column}" holds text, whose order cannot be guessed. List its values from the lowest to the highest in "categories".`,
    );

  const numbers = isNumeric ? response.numbers() : null;
  const text = isNumeric ? null : response.labels();
  const cells = numbers ?? text?.codes ?? new Int32Array();
  const { kinds, firsts } = distinctRows(cells.length, [cells]);
  const categories =
    given?.map((category) => (isNumeric ? category : String(category).normalize())) ??
    numericScale(column, numbers ?? new Float64Array(), firsts);
  const indexOf = new Map(categories.map((category, index) => [category, index]));
  if (given && (indexOf.size < given.length || given.length < 2 || given.length > MAX_CATEGORIES)) {
    throw invalidCategories(`"categories" lists from 2 to ${MAX_CATEGORIES} values, each once.`);
  }
  for (const label of text?.labels ?? []) {
    const index = findLabel(categories.map(String), label);
    if (index < 0) break;
    indexOf.set(label, index);
  }
  const ofKind = Float64Array.from(firsts, (row) => {
    const cell = numbers ? numbers[row] : (text?.labels[text.codes[row]] ?? NaN);
    const index = Number.isNaN(cell) ? NaN : indexOf.get(cell);
    if (index === undefined) throw outOfRange(column, row, `"${cell}"`, 'that is not among the model\'s "categories"');
    return index;
  });
  return { categories, indices: lookedUp(ofKind, kinds) };
}

const countCategories = tallyPass('countCategories', 1, (counts: Int32Array, indices: Float64Array): void => {
  for (let row = 0; row < indices.length; row++) counts[indices[row]]++;
});

function unseenWarnings(
  column: string,
  categories: readonly Category[],
  counts: Int32Array,
  wereGiven: boolean,
): Warning[] {
  const unseen = categories.filter((_, index) => counts[index] === 0).map((category) => `"${category}"`);
  const messages = unseen.length
    ? [
        `"${column}" never has the value ${unseen.join(' or ')}. It stays a category, with a small probability, so that the thresholds keep their numbers.`,
      ]
    : [];
  if (!wereGiven && Number(categories[0]) > 1) {
    messages.push(
      `"${column}" has no value below ${categories[0]}, so b_Intercept[1] is the threshold above ${categories[0]}. To keep lower values as categories, list them in "categories".`,
    );
  }
  return messages.map((message) => ({ code: 'unobserved_category', message }));
}

/** What each category counts as in a mean: its own value, or for text its place from 1. */
export function categoryValues(categories: readonly Category[]): number[] {
  return categories.map(valueOf);
}

function valueOf(category: Category, index: number): number {
  return typeof category === 'number' ? category : index + 1;
}

/** P(y is at most this category) in one draw, or with `sign` −1, P(y is above it). */
function tailOf({ predictor, thresholds, model }: RowDraws, draw: number, category: number, sign = 1): number {
  if (category < 0 || category >= thresholds.length) return Number(sign * (category + 0.5) > 0);
  return CHANCE_LINKS[model.link].chance(sign * (thresholds[category][draw] - predictor[draw]));
}

/** From the smaller tails, whose difference does not cancel. */
function chanceOf(row: RowDraws, draw: number, category: number): number {
  const sign = tailOf(row, draw, category - 1) > 0.5 ? -1 : 1;
  return sign * (tailOf(row, draw, category, sign) - tailOf(row, draw, category - 1, sign));
}

export const cumulative: Family<'cumulative'> = {
  name: 'cumulative',
  suits: 'ordered categories',
  likelihoods: { logit: 'ordinalLogit', probit: 'ordinalProbit' },
  field: 'categories',
  parameters: [],
  hasThresholds: true,
  hasLatentNoise: true,

  read(response, options) {
    const column = response.name;
    const { categories, indices } = readCategories(response, options.categories);
    return {
      exclusions: [missingNumbers(column, indices)],
      select(rows) {
        const values = valuesAt(indices, rows);
        const counts = countCategories(new Int32Array(categories.length), values);
        return {
          values,
          sizes: null,
          typical: () => 0,
          openSide: (row) => Number(values[row] === categories.length - 1) - Number(values[row] === 0),
          resolved: { categories },
          warnings: unseenWarnings(column, categories, counts, options.categories !== undefined),
        };
      },
    };
  },

  predictive: {
    mean(row, draw) {
      const { categories = [] } = row.model;
      let total = valueOf(categories[0], 0);
      for (let index = 1; index < categories.length; index++) {
        total +=
          (valueOf(categories[index], index) - valueOf(categories[index - 1], index - 1)) *
          tailOf(row, draw, index - 1, -1);
      }
      return total;
    },
    logDensity: (row, draw, category) => Math.log(Math.max(Number.MIN_VALUE, chanceOf(row, draw, category))),
    simulator: (row, source) => (draw) => {
      const chance = source();
      return (
        categoryValues(row.model.categories ?? []).find((_, category) => chance <= tailOf(row, draw, category)) ?? NaN
      );
    },
    observe(row, tail) {
      const values = categoryValues(row.model.categories ?? []);
      const atMost = values.map((_, category) =>
        mean(row.predictor.map((_value, draw) => tailOf(row, draw, category))),
      );
      const probabilities = atMost.map((chance, category) =>
        Math.max(0, chance - (category ? atMost[category - 1] : 0)),
      );
      return { ...discreteInterval(values, probabilities, tail), probabilities };
    },
  },

  latentVariance: ({ link }) => CHANCE_LINKS[link].latentVariance,
};
