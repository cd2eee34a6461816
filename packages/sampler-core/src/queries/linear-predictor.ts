// Joint draws of the linear predictor for new rows, through the encoding that was stored with the fit.
import type { LabelColumn } from '../columns/column.js';
import { triangle } from '../math/packed.js';
import { addMultiple } from '../math/vectors.js';
import { ModelError } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import type { Coefficient, Covariate } from '../model/covariates/encoding.js';
import { readNumbers } from '../model/covariates/read.js';
import { interactionLabel } from '../model/factor.js';
import type { Table } from '../model/table.js';
import { quickRandom } from '../random/seeded.js';
import { findLabel } from '../spelling/labels.js';
import type { JointDraws } from './joint-draws.js';
import { findLevel, hashText, levelKey } from './label-index.js';

/** NaN where it is missing. A label is given by its index. */
function readCovariate(table: Table, covariate: Covariate): Float64Array {
  const { column, labels: known } = covariate;
  if (!known) return readNumbers(table, covariate);
  const { codes, labels } = table.labels(column);
  const indices = labels.map((label, code) => {
    const spelled = findLabel(known, label);
    // JSON cannot write the 0.50 of a factor of numbers as anything but 0.5.
    const index = spelled >= 0 ? spelled : known.findIndex((other) => Number(other) === Number(label));
    if (index >= 0) return index;
    const row = codes.indexOf(code);
    throw new ModelError(
      'unknown_label',
      `Row ${row + 1} has "${label}" for "${column}", which the fit has never seen. ${suggest(label, known)}`,
      [String(row), column],
    );
  });
  return Float64Array.from(codes, (code) => (code < 0 ? NaN : indices[code]));
}

/** A level that the fit has not seen is a draw from its population, made from the normal scores in an order of its own. */
export function addNewLevel(
  fit: JointDraws,
  factor: number,
  key: string,
  covariates: readonly number[],
  target: Float64Array,
): void {
  const random = quickRandom(hashText(levelKey(key), factor));
  const { population } = fit.factors[factor];
  const scores = new Float64Array(fit.normalScores);
  for (let c = 0; c < covariates.length; c++) {
    for (let draw = scores.length - 1; draw > 0; draw--) {
      const other = Math.floor(random() * (draw + 1));
      const score = scores[other];
      scores[other] = scores[draw];
      scores[draw] = score;
    }
    for (let r = c; r < covariates.length; r++) {
      const loading = population[triangle(r) + c];
      for (let draw = 0; draw < target.length; draw++) target[draw] += covariates[r] * loading[draw] * scores[draw];
    }
  }
}

export function addSeenLevel(
  fit: JointDraws,
  factor: number,
  level: number,
  covariates: readonly number[],
  target: Float64Array,
): void {
  const { coefficients } = fit.factors[factor];
  const first = level * fit.count;
  for (let r = 0; r < coefficients.length; r++) {
    const { draws, unit } = coefficients[r];
    const weight = unit * covariates[r];
    for (let draw = 0; draw < target.length; draw++) target[draw] += weight * draws[first + draw];
  }
}

export class LinearPredictor {
  private readonly covariates: Float64Array[];
  private readonly groupings: LabelColumn[][];

  /** Rows without a grouping value each have a level of their own, unless `sharesMissing`. */
  constructor(
    private readonly fit: JointDraws,
    table: Table,
    private readonly sharesMissing = false,
  ) {
    this.covariates = fit.encoding.covariates.map((covariate) => readCovariate(table, covariate));
    this.groupings = fit.encoding.factors.map(({ columns }) => columns.map((column) => table.labels(column)));
  }

  /** The column of a covariate that the row lacks. */
  missingCovariate(row: number): string | undefined {
    return this.fit.encoding.covariates.find((_, index) => Number.isNaN(this.covariates[index][row]))?.column;
  }

  /** Writes the row's draws to `target`, and returns the names of the factors in which its level is new. */
  draw(row: number, target: Float64Array, withoutFactor = -1): string[] {
    const { fit } = this;
    const { encoding } = fit;
    const missing = this.missingCovariate(row);
    if (missing !== undefined)
      throw new ModelError(
        'missing_covariate',
        `Row ${row + 1} has no value for "${missing}", which the model needs.`,
        [String(row), missing],
      );

    target.fill(encoding.offsets.reduce((total, offset) => total + this.covariates[offset][row], 0));
    encoding.fixed.forEach((coefficient, index) => {
      const [value, draws] = [this.valueOf(coefficient, row), fit.fixed[index]];
      if (value !== 0 && draws) addMultiple(target, value, draws);
    });
    const newLevels: string[] = [];
    encoding.factors.forEach(({ name, coefficients }, factor) => {
      if (factor === withoutFactor) return;
      const values = coefficients.map((coefficient) => this.valueOf(coefficient, row));
      const label = this.labelOf(factor, row);
      const level = label === null ? -1 : findLevel(fit.factors[factor].labels, label);
      if (level >= 0) return addSeenLevel(fit, factor, level, values, target);
      newLevels.push(name);
      addNewLevel(fit, factor, label ?? `\0${this.sharesMissing ? 0 : row}`, values, target);
    });
    return newLevels;
  }

  labelOf(factor: number, row: number): string | null {
    const columns = this.groupings[factor];
    return columns.some(({ codes }) => codes[row] < 0)
      ? null
      : interactionLabel(columns.map(({ codes, labels }) => labels[codes[row]]));
  }

  private valueOf({ parts }: Coefficient, row: number): number {
    let product = 1;
    for (const { covariate, label } of parts)
      product *= label === null ? this.covariates[covariate][row] : Number(this.covariates[covariate][row] === label);
    return product;
  }
}
