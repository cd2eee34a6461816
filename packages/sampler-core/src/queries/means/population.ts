// The rows to average over, encoded in two parts. The terms that no setting touches are encoded once. The others are
// encoded for each setting, but only for each pattern of the columns that they read, of which there is often just one.
import { distinctRows, type DistinctRows } from '../../math/distinct.js';
import { ModelError, type Warning } from '../../messages/errors.js';
import { listed } from '../../messages/text.js';
import { leavesOf } from '../../model/covariates/computation.js';
import { columnsOfCovariate, computationOf } from '../../model/covariates/encoding.js';
import type { Table } from '../../model/table.js';
import { matchColumn } from '../../spelling/names.js';
import { DesignPredictor } from '../design/design-predictor.js';
import { encodeRows, type RowLevels, type TermChoice } from '../design/row-design.js';
import type { JointDraws } from '../joint-draws.js';
import { LinearPredictor } from '../linear-predictor.js';
import { readSizes } from '../row-workspace.js';
import { sizeColumns, type Setting } from './settings.js';
import { selectRows, withSetting } from './tables.js';

export interface Encoded {
  predictor: DesignPredictor;
  sizeOf(row: number): number;
}

/** Rows with no value share one unseen level. */
function levelsOf(predictor: LinearPredictor, factor: number): RowLevels {
  const codes = predictor.levelsOf(factor);
  const codeOf = new Map<string, number>();
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] >= 0) continue;
    const label = predictor.labelOf(factor, row) ?? '\0';
    if (!codeOf.has(label)) codeOf.set(label, -1 - codeOf.size);
    codes[row] = codeOf.get(label) ?? -1;
  }
  return { codes, unseen: [...codeOf.keys()] };
}

function firstMissing(values: ArrayLike<number>): number {
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) return row;
  return -1;
}

export class Population {
  /** By row. Its sizes are those of the first setting. */
  readonly still: Encoded;
  readonly patterns: DistinctRows;
  readonly isSizeSet: boolean;
  readonly filled = new Set<string>();
  /** The first of each code. */
  readonly warnings = new Map<string, Warning>();
  /** The factors in which some row has an unseen level. */
  readonly withUnseen = new Set<string>();

  private readonly patternTable: Table;
  private readonly leftOut: string[];
  private readonly changed: string[];

  /** `groups` are the factors to count. `first` is any one of the settings. */
  constructor(
    private readonly fit: JointDraws,
    table: Table,
    private readonly groups: readonly number[],
    first: Setting,
  ) {
    const set = Object.keys(first.values);
    const absent = fit.columns.all.filter((column) => matchColumn(column, table.columnNames) === undefined);
    // A level that is set brings its own attributes, in place of the row's.
    const brought = fit.attributes.keys
      .filter(({ columns }) => columns.every((column) => set.includes(column)))
      .flatMap(({ attributes }) => attributes.map(({ column }) => column));
    this.changed = [...set, ...brought];
    this.leftOut = [...absent, ...brought].filter((column) => !set.includes(column));
    this.isSizeSet = sizeColumns(fit).some((column) => this.changed.includes(column));

    const read = new Set(this.isSizeSet ? sizeColumns(fit) : []);
    this.still = this.encode(table, first, absent, (covariates, factors) => {
      const isMoving = this.isMoving(covariates, factors);
      if (isMoving) for (const column of this.columnsOf(covariates, factors)) read.add(column);
      return !isMoving;
    });
    for (const { coefficient, sum } of fit.encoding.emptyCells ?? []) {
      const parts = [coefficient, ...sum.map(({ fixed }) => fit.encoding.fixed[fixed])].flatMap((own) => own.parts);
      const covariates = parts.map(({ covariate }) => covariate);
      if (this.isMoving(covariates, [])) for (const column of this.columnsOf(covariates, [])) read.add(column);
    }
    // Any level of a row may supply a column that the table lacks.
    if (absent.some((column) => read.has(column) && !set.includes(column)))
      for (const column of fit.attributes.keys.flatMap(({ columns }) => columns)) read.add(column);
    const given = [...read].filter((column) => !set.includes(column) && !this.leftOut.includes(column));
    this.patterns = distinctRows(
      table.rows,
      given.map((column) => (this.isNumeric(column) ? table.numbers(column) : table.labels(column).codes)),
    );
    this.patternTable = selectRows(table, this.patterns.firsts);
  }

  /** By pattern. */
  moving(setting: Setting): Encoded {
    try {
      return this.encode(this.patternTable, setting, [], (covariates, factors) => this.isMoving(covariates, factors));
    } catch (error) {
      throw blameSetting(error, setting);
    }
  }

  private columnsOf(covariates: readonly number[], factors: readonly number[]): string[] {
    const { encoding } = this.fit;
    const grouping = factors.flatMap((factor) => encoding.factors[factor].columns);
    return [...grouping, ...covariates.flatMap((covariate) => columnsOfCovariate(encoding.covariates[covariate]))];
  }

  private isMoving(covariates: readonly number[], factors: readonly number[]): boolean {
    return this.columnsOf(covariates, factors).some((column) => this.changed.includes(column));
  }

  /** Whether the model reads it only as numbers. */
  private isNumeric(column: string): boolean {
    const { covariates, factors } = this.fit.encoding;
    const leaves = covariates.flatMap((covariate) => leavesOf(computationOf(covariate).root));
    return (
      !factors.some(({ columns }) => columns.includes(column)) &&
      leaves.every((leaf) => leaf.column !== column || leaf.step === 'numbers')
    );
  }

  private encode(source: Table, setting: Setting, absent: readonly string[], isWanted: TermChoice): Encoded {
    const { fit, groups } = this;
    const { encoding } = fit;
    const table = withSetting(source, setting.values, this.leftOut);
    const predictor = withBlame(setting, () => new LinearPredictor(fit, table, { groups }));
    const needed = [
      ...groups.flatMap((factor) => encoding.factors[factor].columns),
      ...predictor.needed.flatMap((covariate) => columnsOfCovariate(encoding.covariates[covariate])),
    ];
    const lacking = absent.filter(
      (column) => needed.includes(column) && !this.changed.includes(column) && !predictor.filled.includes(column),
    );
    if (lacking.length) {
      const message = `The table in "over" has no column ${listed(lacking.map((column) => `"${column}"`))}, which the model needs. Add it, give it a value in "set", or for a factor leave it out of "groups".`;
      throw new ModelError('unknown_column', message, ['over']);
    }
    for (const index of predictor.needed) {
      const row = firstMissing(predictor.covariates[index].values);
      if (row < 0) continue;
      const column = predictor.missingCovariate(row) ?? '';
      const error = new ModelError(
        'missing_covariate',
        `Row ${row + 1} has no value for "${column}", which the model needs.`,
        ['over'],
      );
      throw this.changed.includes(column) ? blameSetting(error, setting) : error;
    }

    for (let row = 0; row < table.rows && encoding.emptyCells; row++) {
      const cell = predictor.emptyCell(row);
      if (cell === undefined) continue;
      const message = `The mean needs rows with ${cell}, which the fit's data say nothing about. Use "by" in place of "set", average over other rows, or fit the model without that interaction.`;
      throw new ModelError('empty_cell', message, [this.changed.length ? 'set' : 'over']);
    }

    for (const column of predictor.filled) this.filled.add(column);
    for (const warning of predictor.warnings()) {
      // To move rows to another parent is what `set` is for.
      const isMeant = warning.code === 'nesting_contradicted' && this.changed.length > 0;
      if (!isMeant && !this.warnings.has(warning.code)) this.warnings.set(warning.code, warning);
    }
    const values = {
      rows: table.rows,
      covariates: predictor.covariates.map((encoded) => encoded.values),
      levelsOf: (factor: number) => levelsOf(predictor, factor),
    };
    const design = encodeRows(
      encoding,
      values,
      (covariates, factors) => factors.every((factor) => groups.includes(factor)) && isWanted(covariates, factors),
    );
    for (const { factor, unseen } of design.factors)
      if (unseen.length) this.withUnseen.add(encoding.factors[factor].name);
    return { predictor: new DesignPredictor(fit, design), sizeOf: withBlame(setting, () => readSizes(fit, table)) };
  }
}

/** The rows that a setting is tried on are not the user's, so their numbers are taken out of the message. */
function blameSetting(error: unknown, { at }: Setting): unknown {
  if (!(error instanceof ModelError) || error.field[0] === 'set') return error;
  const cause = error.message.replace(/^Row \d+/, 'A row').replace(/\brow \d+/, 'a row');
  return new ModelError(error.code, `The setting ${JSON.stringify(at)} cannot be used. ${cause}`, ['set']);
}

/** A fault is the setting's if it names a column that is set, and otherwise the table's. */
function withBlame<Result>(setting: Setting, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const column = error.field.at(1);
    const isSet = (name: string): boolean => (column === undefined ? error.message.includes(name) : name === column);
    throw Object.keys(setting.values).some(isSet)
      ? blameSetting(error, setting)
      : new ModelError(error.code, error.message, ['over']);
  }
}
