// Reads a response that is a number within a range.
import type { Column } from '../columns/column.js';
import { missingNumbers, valuesAt, type Pending } from '../columns/exclusions.js';
import { outOfRange, type Response } from './family.js';

export interface Range {
  /** Null for a value that the family takes; otherwise the rule that it breaks, and what to use instead. */
  fault(value: number): string | null;
  link(mean: number): number;
}

export function readMeasurement(response: Column, range: Range): Pending<Response> {
  const numbers = response.numbers();
  numbers.forEach((value, row) => {
    const fault = Number.isNaN(value) ? null : range.fault(value);
    if (fault !== null) throw outOfRange(response.name, row, value, fault);
  });
  return {
    exclusions: [missingNumbers(response.name, numbers)],
    select(rows) {
      const values = valuesAt(numbers, rows);
      return {
        values,
        sizes: null,
        typical: (average) => range.link(average(values)),
        openSide: () => 0,
        resolved: {},
        warnings: [],
      };
    },
  };
}

export function aboveZero(family: string): Range {
  const rule = `the ${family} family takes only values above 0`;
  return {
    fault(value) {
      if (value < 0) return `${rule}. For values of either sign, use gaussian or student`;
      return value > 0
        ? null
        : `${rule}. For counts, use negbinomial. For amounts that may be 0, fit whether they are above 0 with bernoulli, and the rest with ${family}`;
    },
    link: Math.log,
  };
}
