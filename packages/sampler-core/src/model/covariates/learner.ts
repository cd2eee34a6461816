// Turns a variable's recipe into steps: it sees what each column holds, and puts numbers in place of means and bases.
import { isLogicalOperation, type OperationName } from '../../formula/operations.js';
import type { LabelsRecipe, Recipe, Statistic } from '../../formula/recipe.js';
import { ModelError, type Warning } from '../../messages/errors.js';
import { grouped, suggest } from '../../messages/text.js';
import { findLabel } from '../../spelling/labels.js';
import { parseNumber } from '../../spelling/numbers.js';
import type { Frequencies } from '../frequencies.js';
import type { Table } from '../table.js';
import { daysOf, kindOfText, provenOrder, type TextKind } from './column-kinds.js';
import type { LabelStep, NumberStep } from './computation.js';
import { MAX_LABELS } from './encoding.js';
import { Evaluator } from './evaluator.js';
import { findCovariateLabel, orderLabels } from './label-order.js';
import { orthogonalPolynomials } from './polynomials.js';
import { hasDistinct, sampleOf, statisticOf, type Sample } from './statistics.js';

/** The data that expressions learn from. */
export interface Lesson {
  table: Table;
  /** For every row of the table. */
  frequencies: Frequencies;
  warnings: Warning[];
  /** For rows that are only being checked. They are too few to learn from, so what would be learned is left missing. */
  isPartial?: boolean;
}

const MISSING: NumberStep = { step: 'constant', value: null };
const MAX_PLACES = 10_000;

function constant(value: number): NumberStep {
  return { step: 'constant', value };
}

function operation(name: OperationName, ...operands: NumberStep[]): NumberStep {
  return { step: 'operation', name, operands };
}

function textOf(recipe: Recipe): string | undefined {
  return recipe.kind === 'constant' && typeof recipe.value === 'string' ? recipe.value : undefined;
}

export class Learner {
  readonly evaluator: Evaluator;
  private readonly kinds = new Map<string, TextKind | 'numbers'>();

  /** `text` is the whole expression. */
  constructor(
    private readonly lesson: Lesson,
    private readonly text: string,
  ) {
    this.evaluator = new Evaluator(lesson.table, text);
  }

  kindOf(column: string): TextKind | 'numbers' {
    const kind =
      this.kinds.get(column) ??
      (this.lesson.table.holdsNumbers(column) ? 'numbers' : kindOfText(this.evaluator.cellsOf(column).labels));
    this.kinds.set(column, kind);
    return kind;
  }

  /** Whether it gives labels that stand for no number. */
  isText(recipe: Recipe): boolean {
    if (recipe.kind === 'column')
      return this.kindOf(recipe.name) === 'text' && this.evaluator.cellsOf(recipe.name).labels.length > 0;
    if (recipe.kind === 'choice') return recipe.operands.slice(1).some((branch) => this.isText(branch));
    return recipe.kind === 'labels' || textOf(recipe) !== undefined;
  }

  isLogical(recipe: Recipe): boolean {
    if (recipe.kind === 'choice') return recipe.operands.slice(1).every((branch) => this.isLogical(branch));
    if (recipe.kind === 'constant') return typeof recipe.value === 'boolean';
    if (recipe.kind === 'column') return this.kindOf(recipe.name) === 'truths';
    return recipe.kind === 'operation'
      ? isLogicalOperation(recipe.name)
      : recipe.kind === 'among' || recipe.kind === 'isMissing';
  }

  labels(recipe: Recipe): LabelStep {
    if (recipe.kind === 'labels') return this.labels(recipe.operand);
    if (recipe.kind === 'column') {
      const { labels } = this.evaluator.cellsOf(recipe.name);
      const isListed = labels.length <= MAX_LABELS && this.kindOf(recipe.name) !== 'numbers';
      return { step: 'labels', column: recipe.name, ...(isListed && { seen: orderLabels(this.text, labels, null) }) };
    }
    if (recipe.kind === 'choice' && this.isText(recipe)) {
      const [test, yes, no] = recipe.operands;
      return { step: 'labelChoice', operands: [this.numbers(test), this.labels(yes), this.labels(no)] };
    }
    const value = textOf(recipe);
    if (value !== undefined) return { step: 'text', value };
    return { step: 'spelled', operands: [this.numbers(recipe)], isLogical: this.isLogical(recipe) };
  }

  numbers(recipe: Recipe): NumberStep {
    switch (recipe.kind) {
      case 'column':
        return this.column(recipe.name);
      case 'constant':
        return recipe.value === null ? MISSING : constant(this.numberOf(recipe.value));
      case 'operation':
        return (
          this.comparedLabels(recipe) ??
          operation(recipe.name, ...recipe.operands.map((operand) => this.numbers(operand)))
        );
      case 'choice': {
        const [test, yes, no] = recipe.operands.map((operand) => this.numbers(operand));
        return { step: 'choice', operands: [test, yes, no] };
      }
      case 'among':
        return this.among(recipe.operand, recipe.labels);
      case 'isMissing': {
        const { operand } = recipe;
        return {
          step: 'isMissing',
          operands: [this.isText(operand) ? this.among(operand, []) : this.numbers(operand)],
        };
      }
      case 'number':
        return recipe.operand.kind === 'labels' ? this.places(recipe.operand) : this.numbers(recipe.operand);
      case 'date': {
        const { operand, order } = recipe;
        const text = textOf(operand);
        if (operand.kind === 'column')
          return order ? { step: 'days', column: operand.name, order } : this.days(operand.name);
        return text !== undefined && order && daysOf(text, order)
          ? constant(daysOf(text, order))
          : this.numbers(operand);
      }
      case 'statistic': {
        const sample = this.sample(this.numbers(recipe.operand));
        return sample ? constant(this.statistic(recipe.statistic, sample)) : MISSING;
      }
      case 'standardised':
        return this.standardised(recipe);
      case 'labels':
      case 'polynomials':
        throw this.error(
          'not_numeric',
          'takes labels where it needs numbers. For their places, write as.numeric(factor(x))',
        );
    }
  }

  /** One for each degree from 1. */
  polynomials({ operand, degree, isRaw }: Recipe & { kind: 'polynomials' }): NumberStep[] {
    const x = this.numbers(operand);
    if (isRaw) return Array.from({ length: degree }, (_, power) => operation('^', x, constant(power + 1)));
    const sample = this.sample(x);
    if (!sample) return [x];
    if (!hasDistinct(sample.values, degree + 1))
      throw this.error('collinear_covariate', `needs more than ${degree} distinct values. Lower its degree`);
    return orthogonalPolynomials(sample.values, sample.frequencies, degree).map((recurrence) => {
      if (recurrence.norms.every((norm) => norm > 0 && norm < Infinity))
        return { step: 'polynomial', operands: [x], ...recurrence };
      throw this.error('out_of_range', 'has values too large or too small to compute with. Change their units');
    });
  }

  private error(code: string, fault: string): ModelError {
    return new ModelError(code, `${this.text} ${fault}.`, ['formula']);
  }

  private column(column: string): NumberStep {
    const kind = this.kindOf(column);
    return kind === 'dates' ? this.days(column) : { step: kind === 'truths' ? 'truths' : 'numbers', column };
  }

  private days(column: string): NumberStep {
    const order = provenOrder(this.evaluator.cellsOf(column).labels);
    // The rows that a few are added to may well prove the order.
    return { step: 'days', column, order: order ?? (this.lesson.isPartial ? 'dmy' : null) };
  }

  /** Text stands for the number or the date that it spells. */
  private numberOf(value: string | number | boolean): number {
    if (typeof value !== 'string') return Number(value);
    const number = parseNumber(value, '.');
    if (!Number.isNaN(number)) return number;
    if (daysOf(value, 'dmy') === daysOf(value, 'mdy')) return daysOf(value, 'dmy');
    throw this.error('not_numeric', `has "${value}" where it needs a number, or a date such as "2025-03-31"`);
  }

  /** Null unless the operation asks whether labels are the same. Against dates, text is a date. */
  private comparedLabels({ name, operands }: Recipe & { kind: 'operation' }): NumberStep | null {
    if ((name !== '==' && name !== '!=') || !operands.some((operand) => this.isText(operand))) return null;
    const [subject, other] = operands[0].kind === 'constant' ? operands.toReversed() : operands;
    const isDate =
      subject.kind === 'column'
        ? this.kindOf(subject.name) === 'dates'
        : subject.kind === 'operation' && subject.operands[0].kind === 'date';
    if (isDate && other.kind === 'constant') return null;
    const same: NumberStep =
      other.kind === 'constant' && other.value !== null
        ? this.among(subject, [String(other.value)])
        : { step: 'same', operands: [this.labels(subject), this.labels(other)] };
    return name === '==' ? same : operation('!', same);
  }

  private among(recipe: Recipe, labels: string[]): NumberStep {
    // 0.5 is among numbers however the column spells it.
    const isNumeric =
      recipe.kind === 'column' &&
      this.kindOf(recipe.name) === 'numbers' &&
      labels.every((label) => !Number.isNaN(parseNumber(label, '.')));
    const operand = this.labels(isNumeric ? { kind: 'number', operand: recipe } : recipe);
    const seen = this.evaluator.labels(operand).labels;
    const absent = labels.find((label) => findLabel(seen, label) < 0);
    if (absent !== undefined && !isNumeric) {
      const message = `${this.text} looks for "${absent}", which no row has. ${suggest(absent, seen.slice(0, MAX_PLACES))}`;
      this.lesson.warnings.push({ code: 'label_not_found', message });
    }
    return { step: 'among', operands: [operand], labels };
  }

  /** As in R, levels that are listed keep their places even if no row has them. */
  private places(recipe: LabelsRecipe): NumberStep {
    const operand = this.labels(recipe);
    const seen = this.evaluator.labels(operand).labels;
    if (seen.length > MAX_PLACES)
      throw this.error('too_many_labels', `numbers more than ${grouped(MAX_PLACES)} labels`);
    const listed = recipe.order?.filter((label) => findCovariateLabel(seen, label) < 0) ?? [];
    const labels = orderLabels(
      this.text,
      [...seen, ...listed],
      this.lesson.isPartial ? { ...recipe, baseline: null } : recipe,
    );
    return this.lesson.isPartial ? MISSING : { step: 'place', operands: [operand], labels };
  }

  /** Null where nothing is to be learned. A column without values is reported later, with the rows that it costs. */
  private sample(step: NumberStep): Sample | null {
    const sample = sampleOf(this.evaluator.numbers(step), this.lesson.frequencies);
    return this.lesson.isPartial || sample.values.length === 0 ? null : sample;
  }

  private statistic(statistic: Statistic | number, sample: Sample): number {
    const value = typeof statistic === 'number' ? statistic : statisticOf(statistic, sample);
    if (Number.isFinite(value)) return value;
    throw this.error('out_of_range', 'has too few values, or too large ones, to learn their centre and spread');
  }

  private standardised({ operand, centre, spread }: Recipe & { kind: 'standardised' }): NumberStep {
    const x = this.numbers(operand);
    const sample = this.sample(x);
    if (!sample) return MISSING;
    const divisor = this.statistic(spread, sample);
    if (divisor === 0 || (typeof spread === 'string' && centre === 'mean' && !hasDistinct(sample.values, 2)))
      throw this.error('collinear_covariate', 'has no spread to divide by. Remove it from the formula');
    return operation('/', operation('-', x, constant(this.statistic(centre, sample))), constant(divisor));
  }
}
