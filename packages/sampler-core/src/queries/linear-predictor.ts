// Joint draws of the linear predictor for new rows, through the encoding that was stored with the fit.
import type { LabelColumn } from '../columns/column.js';
import { triangle } from '../math/packed.js';
import { addMultiple } from '../math/vectors.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { rounded } from '../messages/text.js';
import { computationOf, columnsOfCovariate, type Coefficient } from '../model/covariates/encoding.js';
import { readEncoded, type EncodedValues } from '../model/covariates/new-rows.js';
import { quickRandom, shuffle } from '../random/seeded.js';
import { labelInColumns, levelsInColumns } from './attributes.js';
import { extrapolation } from './cautions.js';
import { FilledTable, type PartialTable } from './fill.js';
import type { JointDraws } from './joint-draws.js';
import { findLevel, hashText, levelKey } from './label-index.js';
import { seenVector, type LatentDraws } from './latent/draws.js';
import { addLatent, newVector, type LevelVector } from './latent/vectors.js';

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
    shuffle(scores, random);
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

const CELL_ROUNDING = 1e-9;

/** `level` is the index of a level that the fit has seen, or the key of a new one. */
export function vectorOf(fit: JointDraws, latent: LatentDraws, side: number, level: number | string): LevelVector {
  if (typeof level === 'number') return { draws: seenVector(latent, side, level), isNew: false };
  const intercepts = new Float64Array(fit.count);
  addNewLevel(fit, latent.sides[side].factor, level, [1], intercepts);
  return { draws: newVector(fit, latent, side, level, intercepts), isNew: true };
}

export interface PredictorOptions {
  /** The indices of the factors to count, by default all. The others' effects are 0. */
  groups?: readonly number[];
  /** Whether only the factors' effects are wanted, so that the fixed part needs no covariate. */
  withoutFixed?: boolean;
  /** Whether the rows without a grouping value share one unseen level. Otherwise each has its own. */
  sharesMissing?: boolean;
  /** The factor whose attributes hold where a row's levels disagree. */
  preferred?: number;
}

export class LinearPredictor {
  /** The columns that it counts and that levels supplied. */
  readonly filled: string[];
  private readonly table: FilledTable;
  private readonly groups: readonly number[];
  /** The indices of the covariates that it counts. */
  readonly needed: number[];
  /** By index, for those that it counts. */
  readonly covariates: EncodedValues[] = [];
  private readonly groupings: LabelColumn[][];
  /** For each side of a latent term, since rows often share a level. */
  private readonly latestVectors: ({ level: number | string; vector: LevelVector } | undefined)[] = [];

  constructor(
    private readonly fit: JointDraws,
    source: PartialTable,
    private readonly options: PredictorOptions = {},
  ) {
    const { covariates, factors, fixed, offsets } = fit.encoding;
    const table = (this.table = new FilledTable(fit, source, options.preferred));
    this.groups = options.groups ?? [...factors.keys()];
    const counted = this.groups.map((factor) => factors[factor]);
    const dropped = fit.encoding.emptyCells?.map(({ coefficient }) => coefficient) ?? [];
    const terms = [
      ...(options.withoutFixed ? [] : [...fixed, ...dropped]),
      ...counted.flatMap(({ coefficients }) => coefficients),
    ];
    const used = terms.flatMap(({ parts }) => parts.map(({ covariate }) => covariate));
    this.needed = [...new Set([...used, ...(options.withoutFixed ? [] : offsets)])].sort((left, right) => left - right);
    for (const index of this.needed) this.covariates[index] = readEncoded(table, covariates[index]);
    this.groupings = factors.map(({ columns }) => columns.map((column) => table.labels(column)));
    this.filled = [...table.filled].filter(
      (name) =>
        counted.some(({ columns }) => columns.includes(name)) ||
        this.needed.some((index) => columnsOfCovariate(covariates[index]).includes(name)),
    );
  }

  /** The column of a covariate that the row lacks. */
  missingCovariate(row: number): string | undefined {
    const missing = this.needed.find((index) => Number.isNaN(this.covariates[index].values[row]));
    return missing === undefined ? undefined : this.covariates[missing].missingColumn(row);
  }

  /** The row's place in an interaction, in words, if the fit's data said nothing about it. */
  emptyCell(row: number): string | undefined {
    const { covariates, fixed, emptyCells } = this.fit.encoding;
    const cell = emptyCells?.find(({ coefficient, sum }) => {
      const terms = sum.map(({ fixed: index, weight }) => weight * this.valueOf(fixed[index], row));
      const size = terms.reduce((total, term) => total + Math.abs(term), 0);
      return Math.abs(terms.reduce((rest, term) => rest - term, this.valueOf(coefficient, row))) > CELL_ROUNDING * size;
    });
    const places = cell?.coefficient.parts.map(({ covariate }) => {
      const [{ labels }, value] = [covariates[covariate], this.covariates[covariate].values[row]];
      return `${computationOf(covariates[covariate]).text} ${labels ? `"${labels[value]}"` : rounded(value)}`;
    });
    return places?.join(' with ');
  }

  /** Writes the row's draws to `target`, and returns the names of the factors in which its level is new. */
  draw(row: number, target: Float64Array): string[] {
    const { fit } = this;
    const { encoding } = fit;
    const missing = this.missingCovariate(row);
    if (missing !== undefined)
      throw new ModelError(
        'missing_covariate',
        `Row ${row + 1} has no value for "${missing}", which the model needs.`,
        [String(row), missing],
      );

    const cell = this.emptyCell(row);
    if (cell !== undefined) {
      const message = `Row ${row + 1} has ${cell}, which the fit's data say nothing about. Add such rows, or fit the model without that interaction.`;
      throw new ModelError('empty_cell', message, [String(row)]);
    }

    target.fill(this.offsetOf(row));
    encoding.fixed.forEach((coefficient, index) => {
      const [value, draws] = [this.valueOf(coefficient, row), fit.fixed[index]];
      if (value !== 0 && draws) addMultiple(target, value, draws);
    });
    const newLevels: string[] = [];
    for (const factor of this.groups) {
      const { name, coefficients } = encoding.factors[factor];
      const values = coefficients.map((coefficient) => this.valueOf(coefficient, row));
      if (!this.addEffect(factor, row, values, target)) newLevels.push(name);
    }
    if (fit.latent?.sides.every(({ factor }) => this.groups.includes(factor))) this.addLatent(row, target);
    return newLevels;
  }

  addLatent(row: number, target: Float64Array): void {
    const { latent } = this.fit;
    if (latent) addLatent(latent, this.vectorOf(latent, 0, row), this.vectorOf(latent, 1, row), target);
  }

  vectorOf(latent: LatentDraws, side: number, row: number): LevelVector {
    const level = this.levelOf(latent.sides[side].factor, row);
    const latest = this.latestVectors[side];
    if (latest?.level === level) return latest.vector;
    return (this.latestVectors[side] = { level, vector: vectorOf(this.fit, latent, side, level) }).vector;
  }

  /** The index of a level that the fit has seen, or the key of a new one. */
  private levelOf(factor: number, row: number): number | string {
    const label = this.labelOf(factor, row);
    const level = label === null ? -1 : findLevel(this.fit.factors[factor].labels, label);
    return level >= 0 ? level : (label ?? `\0${this.options.sharesMissing ? 0 : row}`);
  }

  /** Adds the coefficients of the row's level, each times its value. Returns whether the fit has seen that level. */
  addEffect(factor: number, row: number, values: readonly number[], target: Float64Array): boolean {
    const level = this.levelOf(factor, row);
    if (typeof level === 'number') addSeenLevel(this.fit, factor, level, values, target);
    else addNewLevel(this.fit, factor, level, values, target);
    return typeof level === 'number';
  }

  labelOf(factor: number, row: number): string | null {
    return labelInColumns(this.groupings[factor], row);
  }

  /** Each row's level, or −1 where that is new. */
  levelsOf(factor: number): Int32Array {
    return levelsInColumns(this.fit.factors[factor].labels, this.groupings[factor]);
  }

  offsetOf(row: number): number {
    return this.fit.encoding.offsets.reduce((total, offset) => total + this.covariates[offset].values[row], 0);
  }

  /** What a coefficient is multiplied by in a row; NaN if the row lacks one of its covariates. */
  valueOf({ parts }: Coefficient, row: number): number {
    let product = 1;
    for (const { covariate, label } of parts) {
      const value = this.covariates[covariate].values[row];
      product *= label === null || Number.isNaN(value) ? value : Number(value === label);
    }
    return product;
  }

  /** Of rows that are unlike those that the fit has seen. */
  warnings(): Warning[] {
    const outlying = this.needed.flatMap((index) => extrapolation(this.fit, index, this.covariates[index].values));
    return [...this.table.warnings, ...outlying];
  }
}
