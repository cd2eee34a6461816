// Carries out the steps of one expression on the rows of a table. A branch that a row does not take is not computed.
import type { LabelColumn } from '../../columns/column.js';
import { OPERATIONS, type OperationName } from '../../formula/operations.js';
import { newDoubles } from '../../math/shared.js';
import { ModelError } from '../../messages/errors.js';
import { labelKey } from '../../spelling/labels.js';
import type { Table } from '../table.js';
import { readDays, readTruths } from './column-kinds.js';
import { leavesOf, type LabelStep, type NumberStep, type Step } from './computation.js';
import { polynomialAt } from './polynomials.js';

type Operation = NumberStep & { step: 'operation' };

const DOMAINS: Partial<Record<OperationName, string>> = {
  log: 'above 0',
  log2: 'above 0',
  log10: 'above 0',
  log1p: 'above -1',
  sqrt: 'of 0 or more',
};
const MAX_SHOWN_CELLS = 5;

function remembered<Key, Value>(cache: Map<Key, Value>, key: Key, make: (key: Key) => Value): Value {
  const value = cache.get(key) ?? make(key);
  cache.set(key, value);
  return value;
}

export class Evaluator {
  private readonly numberColumns = new Map<string, Float64Array>();
  private readonly labelColumns = new Map<string, LabelColumn>();
  private readonly keys = new Map<string, string>();

  /** `text` is the whole expression, for errors. */
  constructor(
    private readonly table: Table,
    private readonly text: string,
  ) {}

  /** NaN where a value is missing. Throws where one is not finite. */
  numbers(step: NumberStep): Float64Array {
    if ('column' in step) return this.numbersIn(step);
    const [at, values] = [this.numberAt(step, true), newDoubles(this.table.rows)];
    for (let row = 0; row < values.length; row++) values[row] = at(row);
    return values;
  }

  labels(step: LabelStep): LabelColumn {
    if (step.step === 'labels') return this.cellsOf(step.column);
    const [at, codeOf] = [this.labelAt(step), new Map<string, number>()];
    const codes = new Int32Array(this.table.rows).map((_, row) => {
      const label = at(row);
      return label === null ? -1 : remembered(codeOf, label, () => codeOf.size);
    });
    return { codes, labels: [...codeOf.keys()] };
  }

  cellsOf(column: string): LabelColumn {
    return remembered(this.labelColumns, column, () => this.table.labels(column));
  }

  /** A column of the step that has no value in this row. */
  missingColumn(step: Step, row: number): string | undefined {
    return leavesOf(step).find((leaf) => this.cellAt(leaf, row) === null)?.column;
  }

  private numbersIn(leaf: NumberStep & { column: string }): Float64Array {
    const { column } = leaf;
    return remembered(this.numberColumns, JSON.stringify(leaf), () => {
      if (leaf.step === 'days') return readDays(column, this.cellsOf(column), leaf.order);
      return leaf.step === 'truths' ? readTruths(column, this.cellsOf(column)) : this.table.numbers(column);
    });
  }

  private cellAt(leaf: Step & { column: string }, row: number): string | number | null {
    if (leaf.step !== 'numbers') return this.labelAt({ step: 'labels', column: leaf.column })(row);
    const value = this.numbersIn(leaf)[row];
    return Number.isNaN(value) ? null : value;
  }

  private notFinite(step: Step, row: number): ModelError {
    const cells = [
      ...new Set(leavesOf(step).map((leaf) => `"${leaf.column}" is ${this.cellAt(leaf, row) ?? 'missing'}`)),
    ];
    const cause = cells.length ? `, where ${cells.slice(0, MAX_SHOWN_CELLS).join(' and ')}` : '';
    return new ModelError('out_of_range', `${this.text} is not a finite number in row ${row + 1}${cause}.`);
  }

  private operationAt(step: Operation, isWhole: boolean): (row: number) => number {
    const { name, operands } = step;
    const apply = OPERATIONS[name];
    const [left, right] = [this.numberAt(operands[0]), operands.length > 1 ? this.numberAt(operands[1]) : () => 0];
    const domain = isWhole && operands[0].step === 'numbers' ? DOMAINS[name] : undefined;
    // As in R, FALSE & NA is FALSE, and TRUE | NA is TRUE.
    const decisive = name === '&' ? 0 : name === '|' ? 1 : NaN;
    const decides = (value: number): boolean => Math.abs(Math.sign(value)) === decisive;
    return (row) => {
      const a = left(row);
      if (decides(a)) return decisive;
      const b = right(row);
      if (Number.isNaN(a) || Number.isNaN(b)) return decides(b) ? decisive : NaN;
      const value = apply(a, b);
      if (Number.isFinite(value)) return value;
      if (!domain) throw this.notFinite(step, row);
      throw new ModelError('out_of_range', `${this.text} needs values ${domain}, but row ${row + 1} holds ${a}.`);
    };
  }

  private choiceAt<Value>(
    test: NumberStep,
    [yes, no]: ((row: number) => Value)[],
    missing: Value,
  ): (row: number) => Value {
    const holds = this.numberAt(test);
    return (row) => {
      const answer = holds(row);
      return Number.isNaN(answer) ? missing : answer ? yes(row) : no(row);
    };
  }

  /** What all spellings of the row's label have in common. */
  private keyAt(step: LabelStep): (row: number) => string | null {
    const at = this.labelAt(step);
    return (row) => {
      const label = at(row);
      return label === null ? null : remembered(this.keys, label, labelKey);
    };
  }

  private numberAt(step: NumberStep, isWhole = false): (row: number) => number {
    switch (step.step) {
      case 'constant':
        return () => step.value ?? NaN;
      case 'numbers':
      case 'truths':
      case 'days': {
        const values = this.numbersIn(step);
        return (row) => values[row];
      }
      case 'operation':
        return this.operationAt(step, isWhole);
      case 'choice':
        return this.choiceAt(step.operands[0], [this.numberAt(step.operands[1]), this.numberAt(step.operands[2])], NaN);
      case 'isMissing': {
        const at = this.numberAt(step.operands[0]);
        return (row) => Number(Number.isNaN(at(row)));
      }
      case 'among':
      case 'place': {
        const [at, places] = [
          this.keyAt(step.operands[0]),
          new Map(step.labels.map((label, index) => [labelKey(label), index + 1])),
        ];
        return (row) => {
          const key = at(row);
          if (key === null) return NaN;
          const place = places.get(key);
          if (step.step === 'among') return Number(place !== undefined);
          if (place !== undefined) return place;
          throw new ModelError(
            'unknown_label',
            `Row ${row + 1} has "${key}" in ${this.text}, which the fit has never seen.`,
          );
        };
      }
      case 'same': {
        const [left, right] = step.operands.map((operand) => this.keyAt(operand));
        return (row) => {
          const [a, b] = [left(row), right(row)];
          return a === null || b === null ? NaN : Number(a === b);
        };
      }
      case 'polynomial': {
        const at = this.numberAt(step.operands[0]);
        return (row) => {
          const x = at(row);
          const value = polynomialAt(step, x);
          if (Number.isFinite(value) || Number.isNaN(x)) return value;
          throw this.notFinite(step, row);
        };
      }
    }
  }

  private labelAt(step: LabelStep): (row: number) => string | null {
    switch (step.step) {
      case 'text':
        return () => step.value;
      case 'labels': {
        const { codes, labels } = this.cellsOf(step.column);
        return (row) => (codes[row] < 0 ? null : labels[codes[row]]);
      }
      case 'spelled': {
        const [at, spellings] = [this.numberAt(step.operands[0]), new Map<number, string>()];
        // With R's 15 digits, so that 0.1 + 0.2 and 0.3 are one label.
        const spell = (value: number): string =>
          step.isLogical ? (value ? 'TRUE' : 'FALSE') : String(Number(value.toPrecision(15)));
        return (row) => {
          const value = at(row);
          return Number.isNaN(value) ? null : remembered(spellings, value, spell);
        };
      }
      case 'labelChoice':
        return this.choiceAt(step.operands[0], [this.labelAt(step.operands[1]), this.labelAt(step.operands[2])], null);
    }
  }
}
