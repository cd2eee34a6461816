export function quantileOf(values: readonly number[], probability: number): number {
  return values.toSorted((left, right) => left - right)[Math.round(probability * (values.length - 1))] ?? NaN;
}

export function median(values: readonly number[]): number {
  return quantileOf(values, 0.5);
}
