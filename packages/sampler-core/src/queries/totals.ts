// The total effect of a level: its own, and those of the levels that it is nested in.
import { selectQuantile } from '../math/selection.js';
import { attributesOf, labelsByLevel, levelsInColumns, parentsOf } from './attributes.js';
import { meanAndSd } from './intervals.js';
import type { CoefficientDraws, JointDraws } from './joint-draws.js';
import { levelCount } from './label-index.js';
import { addNewLevel } from './linear-predictor.js';

interface Parent extends CoefficientDraws {
  /** For each level of the child. −1 where that lies in several, and then counts as lying in an `unseen` one. */
  levels: Int32Array;
  unseen: Float64Array;
}

/** A parent counts only if it has a coefficient of that name. */
function findParents(fit: JointDraws, factor: number, name: string): Parent[] {
  const attributes = attributesOf(fit, factor);
  return parentsOf(fit, factor).flatMap((parent) => {
    const { columns, coefficients } = fit.encoding.factors[parent];
    const chosen = coefficients.map((coefficient) => Number(coefficient.name === name));
    if (!chosen.includes(1)) return [];
    const { labels: ownLabels } = fit.factors[factor];
    const cells = columns.map((column) => {
      const { labels, values } = attributes.find((attribute) => attribute.column === column && attribute.labels) ?? {};
      return labelsByLevel(labels ?? ownLabels, values ?? new Float64Array(levelCount(ownLabels)).map((_, i) => i));
    });
    const unseen = new Float64Array(fit.count);
    addNewLevel(fit, parent, '', chosen, unseen);
    const levels = levelsInColumns(fit.factors[parent].labels, cells);
    return { ...fit.factors[parent].coefficients[chosen.indexOf(1)], levels, unseen };
  });
}

/** One coefficient of a factor's levels, draw by draw. */
export class LevelEffects {
  private readonly own: CoefficientDraws;
  private readonly parents: Parent[];

  constructor(
    private readonly fit: JointDraws,
    factor: number,
    coefficient: number,
    isTotal: boolean,
  ) {
    this.own = fit.factors[factor].coefficients[coefficient];
    const { name } = fit.encoding.factors[factor].coefficients[coefficient];
    this.parents = isTotal ? findParents(fit, factor, name) : [];
  }

  at(level: number, draw: number): number {
    const { count } = this.fit;
    let total = this.own.unit * this.own.draws[level * count + draw];
    for (const { levels, unit, draws, unseen } of this.parents)
      total += levels[level] < 0 ? unseen[draw] : unit * draws[levels[level] * count + draw];
    return total;
  }
}

export type TotalEffects = Record<'mean' | 'sd' | 'q5' | 'q95', Float64Array>;

export function totalEffects(fit: JointDraws, factor: number, coefficient: number): TotalEffects {
  const effects = new LevelEffects(fit, factor, coefficient, true);
  const levels = levelCount(fit.factors[factor].labels);
  const [mean, sd, q5, q95] = Array.from({ length: 4 }, () => new Float64Array(levels));
  const draws = new Float64Array(fit.count);
  for (let level = 0; level < levels; level++) {
    for (let draw = 0; draw < draws.length; draw++) draws[draw] = effects.at(level, draw);
    ({ mean: mean[level], sd: sd[level] } = meanAndSd(draws));
    q5[level] = selectQuantile(draws, 0.05);
    q95[level] = selectQuantile(draws, 0.95);
  }
  return { mean, sd, q5, q95 };
}
