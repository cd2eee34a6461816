// Which levels to integrate out of a row's density: those that are uncertain enough to matter, and small enough to afford.
import { variance } from '../../math/vectors.js';
import { addSeenLevel } from '../linear-predictor.js';
import type { ScoringPlan } from './plan.js';

export interface ChosenLevels {
  levels: { factor: number; level: number }[];
  /** All their rows, the left-out one first. */
  rows: number[];
}

/** Integrating costs in proportion to the levels' rows, and to the cube of their effects. */
const SMALL_LEVEL_ROWS = 12;
const LARGE_LEVEL_ROWS = 200;
const MAX_EFFECTS_WITH_NEIGHBOURS = 16;
/** A level matters if its variance is this share of that of the row's linear predictor. */
const MIN_VARIANCE_SHARE = 0.1;

/**
 * The row's own small levels. `isWide` adds its larger ones, and then the small levels of their other rows in turn: a
 * user's second rating says little of the user if it is the only rating of its item.
 */
export function chooseLevels(
  { fit, design, members }: ScoringPlan,
  row: number,
  spread: number,
  isWide: boolean,
): ChosenLevels {
  const chosen: ChosenLevels = { levels: [], rows: [row] };
  const draws = new Float64Array(fit.count);
  let effects = 0;
  for (let index = 0; index < (isWide ? chosen.rows.length : 1); index++) {
    const member = chosen.rows[index];
    for (const { factor, codes, values } of design.factors) {
      const [level, { starts, rows }] = [codes[member], members[factor]];
      const own = rows.subarray(starts[level], starts[level + 1]);
      if (own.length > (isWide && index === 0 ? LARGE_LEVEL_ROWS : SMALL_LEVEL_ROWS)) continue;
      if (index > 0 && effects + values.length > MAX_EFFECTS_WITH_NEIGHBOURS) continue;
      if (chosen.levels.some((other) => other.factor === factor && other.level === level)) continue;
      const covariates = values.map((column) => column?.[member] ?? 1);
      addSeenLevel(fit, factor, level, covariates, draws.fill(0));
      if (!(variance(draws) > MIN_VARIANCE_SHARE * spread ** 2)) continue;
      chosen.levels.push({ factor, level });
      chosen.rows = [...new Set([...chosen.rows, ...own])];
      effects += values.length;
    }
  }
  return chosen;
}
