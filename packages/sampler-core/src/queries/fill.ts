// A level brings its attributes: where a row leaves out a column, one of its known levels may supply it.
import type { LabelColumn } from '../columns/column.js';
import type { Warning } from '../messages/errors.js';
import type { Table } from '../model/table.js';
import { labelInColumns, levelsInColumns, type LevelAttribute, type LevelKey, type Nesting } from './attributes.js';
import { labelOf, type LabelIndex } from './label-index.js';

/** The rows of a question. Every column can be read, and has a missing value where it is left out. */
export interface PartialTable extends Table {
  /** Whether the row says nothing of the column, which is not the same as a null. Without it, nothing is left out. */
  leavesOut?(name: string, row: number): boolean;
}

/** `source` with the attributes filled in. Its own arrays are not changed. */
export class FilledTable implements Table {
  readonly rows: number;
  readonly columnNames: readonly string[];
  /** The columns that were supplied to at least one row. */
  readonly filled = new Set<string>();
  readonly warnings: Warning[] = [];
  private readonly numeric = new Map<string, Float64Array>();
  private readonly labelled = new Map<string, LabelColumn>();

  /** Where levels disagree, that of the factor `preferred` decides. */
  constructor(
    private readonly fit: Nesting,
    private readonly source: PartialTable,
    preferred?: number,
  ) {
    this.rows = source.rows;
    this.columnNames = source.columnNames;
    if (!source.leavesOut) return;
    const isPreferred = ({ factor }: LevelKey): number => Number(factor === preferred);
    for (const key of fit.attributes.keys.toSorted((left, right) => isPreferred(right) - isPreferred(left))) {
      const levels = levelsInColumns(key.labels, this.columnsOf(key));
      for (const attribute of key.attributes.filter(({ column }) => !key.columns.includes(column))) {
        if (attribute.labels) this.fillLabels(key, attribute, attribute.labels, levels);
        else this.fillNumbers(attribute, levels);
      }
    }
  }

  holdsNumbers(name: string): boolean {
    return this.source.holdsNumbers(name);
  }

  numbers(name: string): Float64Array {
    return this.numeric.get(name) ?? this.source.numbers(name);
  }

  labels(name: string): LabelColumn {
    const cells = this.labelled.get(name) ?? this.source.labels(name);
    this.labelled.set(name, cells);
    return cells;
  }

  private columnsOf({ columns }: LevelKey): LabelColumn[] {
    return columns.map((column) => this.labels(column));
  }

  private fillNumbers({ column, values }: LevelAttribute, levels: Int32Array): void {
    const numbers = this.numbers(column).slice();
    levels.forEach((level, row) => {
      if (level < 0 || !Number.isNaN(numbers[row]) || !this.source.leavesOut?.(column, row)) return;
      numbers[row] = values[level];
      this.filled.add(column);
    });
    this.numeric.set(column, numbers);
  }

  private fillLabels(key: LevelKey, { column, values }: LevelAttribute, known: LabelIndex, levels: Int32Array): void {
    const given = this.labels(column);
    const [codes, labels] = [given.codes.slice(), [...given.labels]];
    const givenValues = levelsInColumns(known, [given]);
    const codeOfValue = new Map<number, number>();
    let contradicting = -1;
    levels.forEach((level, row) => {
      const value = level < 0 ? NaN : values[level];
      if (Number.isNaN(value)) return;
      if (codes[row] >= 0) {
        if (givenValues[row] !== value && contradicting < 0) contradicting = row;
      } else if (this.source.leavesOut?.(column, row)) {
        codes[row] = codeOfValue.get(value) ?? labels.push(labelOf(known, value)) - 1;
        codeOfValue.set(value, codes[row]);
        this.filled.add(column);
      }
    });
    this.labelled.set(column, { codes, labels });

    // Another value of a covariate is a fair what-if. Another parent may mean that two levels share a label.
    if (contradicting < 0 || !this.fit.encoding.factors.some(({ columns }) => columns.includes(column))) return;
    const [level, usual] = [labelInColumns(this.columnsOf(key), contradicting), values[levels[contradicting]]];
    this.warnings.push({
      code: 'nesting_contradicted',
      message: `In the fit's data the ${key.columns.join(':')} "${level}" lies in the ${column} "${labelOf(known, usual)}", and here in "${labels[codes[contradicting]]}", which was used. If it is not the same ${key.columns.join(':')}, give it a label of its own.`,
    });
  }
}
