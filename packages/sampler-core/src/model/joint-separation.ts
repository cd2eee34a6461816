// Finds the locations that can run to infinity together while no row's likelihood falls.
//
// A direction holds a change of γ, and then one of each threshold.
import { openDirections, type Inequalities } from '../math/cone.js';
import { addMultiple, divided, dot } from '../math/vectors.js';
import type { FixedDesign } from './covariates/fixed-design.js';
import type { Location } from './fixed-effects.js';
import type { Frame } from './frame.js';

/** A location moves if the cosine between its row and a direction is above this. */
const SMALLEST_MOVE = 1e-6;

/**
 * Inequality 2i says that row i's linear predictor does not fall, and 2i + 1 that it does not rise; in an ordinal model,
 * against the threshold below and above. Each is 0 where the row gains from that move. The `extra` ones follow.
 */
function inequalitiesOf(
  { response, rows }: Frame,
  { sets, width }: FixedDesign,
  dimension: number,
  extra: readonly Float64Array[],
): Inequalities {
  const signOf = (index: number): number => {
    const sign = index & 1 ? -1 : 1;
    return response.openSide(index >> 1) === -sign ? 0 : sign;
  };
  const thresholdOf = (index: number): number => width + response.values[index >> 1] - 1 + (index & 1);
  return {
    dimension,
    count: 2 * rows + extra.length,
    margin(index, direction) {
      if (index >= 2 * rows) return dot(extra[index - 2 * rows], direction);
      const row = index >> 1;
      const sign = signOf(index);
      if (sign === 0) return 0;
      let change = dimension > width ? -direction[thresholdOf(index)] : 0;
      for (const { start, codes, values } of sets) {
        const code = codes ? codes[row] : 0;
        if (code >= 0) change += direction[start + code] * (values ? values[row] : 1);
      }
      return sign * change;
    },
    addTo(index, target) {
      if (index >= 2 * rows) return void addMultiple(target, 1, extra[index - 2 * rows]);
      const row = index >> 1;
      const sign = signOf(index);
      if (sign === 0) return;
      if (dimension > width) target[thresholdOf(index)] -= sign;
      for (const { start, codes, values } of sets) {
        const code = codes ? codes[row] : 0;
        if (code >= 0) target[start + code] += sign * (values ? values[row] : 1);
      }
    },
  };
}

/** For each location, whether the data leave it unbounded when those that are `isHeld` cannot move. */
export function unboundedLocations(
  frame: Frame,
  design: FixedDesign,
  locations: readonly Location[],
  isHeld: (location: Location) => boolean,
): boolean[] {
  const { width } = design;
  const thresholds = locations.filter(({ threshold }) => threshold !== null).length;
  const dimension = width + thresholds;
  const unitRows = locations.map(({ row, threshold }) => {
    const whole = new Float64Array(dimension);
    whole.set(row);
    if (threshold !== null) whole[width + threshold] = 1;
    return divided(whole, Math.sqrt(dot(whole, whole)) || 1);
  });
  const holds = unitRows.filter((_, index) => isHeld(locations[index])).flatMap((row) => [row, divided(row, -1)]);
  const orderings = Array.from({ length: thresholds - 1 }, (_, index) => {
    const gap = new Float64Array(dimension);
    gap.set([-1, 1], width + index);
    return gap;
  });
  const directions = openDirections(inequalitiesOf(frame, design, dimension, [...holds, ...orderings]));
  return unitRows.map((row) =>
    directions.some((direction) => dot(row, direction) ** 2 > SMALLEST_MOVE ** 2 * dot(direction, direction)),
  );
}
