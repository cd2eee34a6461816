// The covariates that the levels of several factors have coefficients for.
import type { RandomFactor } from '../../../model/random-effects.js';

/** Null stands for the intercept's ones. */
export type Covariates = readonly (Float64Array | null)[];

/** By value, since one factor may have a covariate centred and another not. −1 if it is not there. */
export function indexOfValues(covariates: Covariates, values: Float64Array | null): number {
  return covariates.findIndex(
    (other) => other === values || (other && values && other.every((value, row) => value === values[row])),
  );
}

/** Each once, with the intercept first. */
export function covariatesOf(factors: readonly RandomFactor[]): Covariates {
  const all = factors.flatMap(({ coefficients }) => coefficients.map(({ values }) => values));
  const slopes = all.filter((values, index) => values && indexOfValues(all, values) === index);
  return all.includes(null) ? [null, ...slopes] : slopes;
}
