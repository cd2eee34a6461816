// What to write in place of a function that a formula may not call.
import { closest, distance } from 'fastest-levenshtein';
import type { ModelError } from '../messages/errors.js';
import { writeExpression, type Call } from './expression.js';
import { bareName, FUNCTIONS } from './functions.js';
import { formulaError } from './tokens.js';

/** `x` is the call's first argument. */
const ADVICE: readonly [names: string, advise: (x: string) => string][] = [
  ['s te ti t2 bs ns cr cc rcs lo gp hsgp pspline polym pol', (x) => `The nearest is poly(${x}, 3), a smooth curve.`],
  ['mo ordered as.ordered', (x) => `The nearest is factor(${x}), which gives each label an effect of its own.`],
  ['cut cut2 ntile qcut', (x) => `The nearest is ifelse(${x} > 5, "high", "low"), which may nest.`],
  ['interaction paste paste0', () => 'For the combinations of two columns, write a:b.'],
  ['S Sum Diff Helmert Poly', (x) => `The nearest is factor(${x}), which compares each label with a baseline.`],
  ['me mi', (x) => `Write ${x} alone. Rows without a value are left out, and values are taken as exact.`],
  [
    'Error re mm gr strata cluster ar ar1 ma arma cs us diag',
    () => 'The nearest is a grouping term, such as (1 | group).',
  ],
  ['quantile rank', (x) => `The nearest are median(${x}) and scale(${x}).`],
  ['as.POSIXct ymd dmy mdy year month', (x) => `The nearest is as.numeric(${x}), which gives days since 1970.`],
  ['ln', (x) => `The natural logarithm is log(${x}).`],
  ['zscore z standardise rescale normalize', (x) => `The nearest is scale(${x}).`],
  ['offset', () => 'An offset is a term of its own, as in y ~ x + offset(log(n)).'],
  ['latent', () => 'It is a term of its own, as in y ~ x + latent(user, item).'],
  ['cbind trials weights', () => 'It belongs before the "~", as in cbind(s, f) ~ or s | trials(n) ~.'],
  ['mvbind Surv', () => 'A model has one response, which is observed in full.'],
  ['c', () => 'A list of values stands only after %in% or "levels =".'],
];

export function unknownFunction({ name, inputs, position }: Call): ModelError {
  const bare = bareName(name);
  const first = inputs.length ? writeExpression(inputs[0].value).slice(0, 100) : 'x';
  const advice = ADVICE.find(([names]) => names.split(' ').includes(bare))?.[1](first);
  const nearest = closest(bare.slice(0, 100), [...FUNCTIONS.keys(), 'offset', 'latent']);
  const isMisspelt = distance(bare.slice(0, 100).toLowerCase(), nearest.toLowerCase()) <= Math.min(2, bare.length / 2);
  const fallback = isMisspelt
    ? `Did you mean ${nearest}()?`
    : 'There are I(), log(), sqrt(), scale(), poly(), factor(), ifelse() and others. Compute anything else as a new column.';
  return formulaError(position, `${name}() is not a function that can stand here. ${advice ?? fallback}`);
}
