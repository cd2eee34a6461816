// The text of a typed cell, spelled as a CSV export would have it.

export function cellText(value: unknown): string | undefined {
  if (value === null || value === undefined || Number.isNaN(value)) return '';
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? undefined : value.toISOString().replace('T00:00:00.000Z', '');
  if (typeof value === 'number') {
    // A decimal that went through binary arithmetic comes back with noise in its last digit.
    const short = Number(value.toPrecision(15));
    return String(Number.isInteger(value) || Math.abs(short / value - 1) > 2 * Number.EPSILON ? value : short);
  }
  return typeof value === 'string' || typeof value === 'bigint' || typeof value === 'boolean'
    ? String(value)
    : undefined;
}
