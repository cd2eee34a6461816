export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const average = (values) => sum(values) / values.length;

export function centred(values) {
  const mean = average(values);
  return values.map((value) => value - mean);
}

export const standardDeviation = (values) =>
  Math.sqrt(sum(centred(values).map((value) => value ** 2)) / (values.length - 1));
