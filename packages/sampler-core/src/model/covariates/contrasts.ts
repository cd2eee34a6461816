// The coefficients of a formula's terms, with R's treatment contrasts.
import type { Product, Terms } from '../../formula/terms.js';
import type { Variable } from '../../formula/variable.js';
import { ModelError } from '../../messages/errors.js';
import { MAX_COEFFICIENTS, type Coefficient } from './encoding.js';

/** A variable's covariates are `count` in a row from `first`. One with labels has just one. */
export interface Placed {
  first: number;
  count: number;
  labels: readonly string[] | null;
}

type PlaceOf = (variable: Variable) => Placed;

function choicesOf(
  { stem }: Variable,
  { first, count, labels }: Placed,
): { name: string; covariate: number; label: number | null }[] {
  if (labels) return labels.map((label, index) => ({ name: stem + label, covariate: first, label: index }));
  return Array.from({ length: count }, (_, index) => ({
    name: count > 1 ? `${stem}${index + 1}` : stem,
    covariate: first + index,
    label: null,
  }));
}

function expandProduct(product: Product, placeOf: PlaceOf, contrasted: readonly Variable[]): Coefficient[] {
  let coefficients: Coefficient[] = [{ name: '', parts: [] }];
  for (const variable of product) {
    const choices = choicesOf(variable, placeOf(variable)).slice(Number(contrasted.includes(variable)));
    if (coefficients.length * choices.length > MAX_COEFFICIENTS) {
      const term = product.map(({ text }) => text).join(':');
      const advice = product.every((own) => placeOf(own).labels)
        ? `Make it a grouping factor: (1 | ${term}).`
        : 'Use fewer labels or lower degrees.';
      throw new ModelError(
        'too_many_coefficients',
        `${term} makes more than ${MAX_COEFFICIENTS} coefficients. ${advice}`,
        ['formula'],
      );
    }
    coefficients = choices.flatMap(({ name: own, ...part }) =>
      coefficients.map(({ name, parts }) => ({ name: `${name}${name && ':'}${own}`, parts: [...parts, part] })),
    );
  }
  return coefficients;
}

/**
 * By term, main effects first. A variable with labels loses its baseline where the term without it is in the model too,
 * as the intercept is for a main effect. With `isFullRank`, it is enough that an earlier term spans that one, and where
 * too many cells are still left, as by `a:b` alone beside an intercept, the last ones are left out, as in lme4.
 */
export function encodeTerms({ hasIntercept, products }: Terms, placeOf: PlaceOf, isFullRank: boolean): Coefficient[][] {
  const earlier: Set<string>[] = hasIntercept ? [new Set()] : [];
  const numeric = new Set(products.flat().flatMap((variable) => (placeOf(variable).labels ? [] : variable.text)));
  // A term spans those that lack only some of its variables with labels, since a variable's indicators add up to 1.
  const isSpanned = (margin: Product): boolean =>
    earlier.some(
      (term) =>
        (isFullRank || margin.length === 0 || margin.length === term.size) &&
        margin.every(({ text }) => term.has(text)) &&
        [...term].every((text) => !numeric.has(text) || margin.some((own) => own.text === text)),
    );
  const encoded = products
    .toSorted((left, right) => left.length - right.length)
    .map((product) => {
      const labelled = product.filter(({ text }) => !numeric.has(text));
      const contrasted = labelled.filter((variable) => isSpanned(product.filter((other) => other !== variable)));
      const isSurplus = ({ parts }: Coefficient): boolean => {
        const isLast = (variable: Variable, index: number): boolean =>
          !contrasted.includes(variable) && parts[index].label === (placeOf(variable).labels?.length ?? 0) - 1;
        return product.some(isLast) && isSpanned(product.filter((variable, index) => !isLast(variable, index)));
      };
      const coefficients = expandProduct(product, placeOf, contrasted).filter(
        (coefficient) => !(isFullRank && isSurplus(coefficient)),
      );
      earlier.push(new Set(product.map(({ text }) => text)));
      return coefficients;
    });
  return hasIntercept ? [[{ name: 'Intercept', parts: [] }], ...encoded] : encoded;
}
