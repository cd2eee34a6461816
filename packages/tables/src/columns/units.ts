// The units of a column's numbers, which must agree over all of its rows, whichever upload brought them.
import { parseNumber, unitOf } from '@crosshatch/sampler-core/spelling';
import { decodeSegment, type StoredSegment } from './segment.js';

/** A currency or `%`, or '' for a bare fraction. Null for a number that suits any unit, such as a bare 5, and for text. */
export function tellingUnit(label: string, value: number): string | null {
  if (value === 0 || Number.isNaN(value)) return null;
  return unitOf(label) || (Math.abs(value) < 1 ? '' : null);
}

/** Those that cannot stand in one column, if there are two. A bare 0.5 beside $5 is half a dollar, but beside 5% it may be 50%. */
export function clashingUnits(units: readonly string[]): [string, string] | null {
  const [first, second] = units.filter((unit) => unit !== '' || units.includes('%'));
  return first === undefined || second === undefined ? null : [first, second];
}

export function unitsIn(segments: readonly StoredSegment[]): string[] {
  const units = new Set<string>();
  for (const { bytes, decimal } of segments) {
    for (const label of decodeSegment(bytes).labels) {
      const unit = units.has(unitOf(label)) ? null : tellingUnit(label, parseNumber(label, decimal ?? '.'));
      if (unit !== null) units.add(unit);
    }
  }
  return [...units];
}
