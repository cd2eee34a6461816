/** A normal error passes this many standard errors once in 100,000 times. */
export const NORMAL_LIMIT = 4.42;

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const average = (values) => sum(values) / values.length;

export function centred(values) {
  const mean = average(values);
  return values.map((value) => value - mean);
}

export const standardDeviation = (values) =>
  Math.sqrt(sum(centred(values).map((value) => value ** 2)) / (values.length - 1));
