// How far a row has dragged its level from the level's other rows.
//
// Under a link, one huge count raises its level's mean until the count itself looks only mildly odd. Twice what the other
// rows and the prior lose by that, added to the row's squared surprise, is the likelihood ratio statistic for its belonging.
import { sum } from '../../math/vectors.js';
import { CENTRE, type CentralPredictor, type CheckDraws } from './draws.js';
import type { CheckedRows } from './rows.js';
import type { RowJudge } from './simulation.js';

interface CentralFit {
  rows: CheckedRows;
  draws: CheckDraws;
  judge: RowJudge;
  predict: CentralPredictor;
  /** The effects that it uses, by factor, coefficient and level. */
  levels: Float64Array[][];
}

/** In a larger level a row cannot hide. */
const MAX_ROWS = 200;
/** On the scale of the link. */
const STEP = 0.25;
const MAX_SHIFT = 20;

function rowsOfLevel(codes: Int32Array, level: number): number[] | null {
  const rows: number[] = [];
  for (let row = codes.indexOf(level); row >= 0; row = codes.indexOf(level, row + 1))
    if (rows.push(row) > MAX_ROWS) return null;
  return rows;
}

/** The log density that its levels would gain without the row. `side` is the sign of its surprise. */
export function pullOnLevels({ rows, draws, judge, predict, levels }: CentralFit, own: number, side: number): number {
  const { response, sizes, frequencies } = rows;
  const { row, predictive } = judge;
  const gains = rows.effects.map(([{ codes, values }], factor) => {
    const members = codes && !values && rowsOfLevel(codes, codes[own]);
    if (!members) return 0;
    const predictors = members.map((index) => predict(index, new Float64Array(1))[0]);
    const logDensity = (shift: number): number =>
      members.reduce(
        (total, index, member) => {
          row.predictor[CENTRE] = predictors[member] + shift;
          row.size = sizes ? sizes[index] : 1;
          const repeats = (frequencies ? frequencies[index] : 1) - Number(index === own);
          return total + repeats * predictive.logDensity(row, CENTRE, response[index]);
        },
        -0.5 * ((levels[factor][0][codes[own]] + shift) / draws.scales[factor][0]) ** 2,
      );
    let shift = 0;
    while (Math.abs(shift) < MAX_SHIFT && logDensity(shift - side * STEP) > logDensity(shift)) shift -= side * STEP;
    return logDensity(shift) - logDensity(0) || 0;
  });
  return sum(gains);
}
