// Expands sums and products of variables into a list of terms, as R does.
import { isOperation, writeExpression, type Expression, type Operation } from './expression.js';
import { formulaError } from './tokens.js';
import { parseVariable, type Variable } from './variable.js';

/** The variables that are multiplied in one term. */
export type Product = Variable[];

export interface Terms {
  hasIntercept: boolean;
  products: Product[];
}

export interface Summand {
  expression: Expression;
  isAdded: boolean;
}

const MAX_TERMS = 500;
/** Of all the variables in all the products that one formula may make on the way, however few of them remain. */
const MAX_WORK = 300_000;

export function writeTerms({ hasIntercept, products }: Terms): string {
  return [Number(hasIntercept), ...products.map((product) => product.map(({ text }) => text).join(':'))].join(' + ');
}

/** A term that is taken away inside parentheses is taken from those alone, so `a + (b - a)` keeps `a`. */
function subtractsTerms(expression: Expression): boolean {
  return isOperation(expression, '-') && expression.right.kind !== 'literal';
}

export function signedSummands(whole: Expression): Summand[] {
  const summands: Summand[] = [];
  const visit = (expression: Expression, isAdded: boolean, isEnclosed: boolean): void => {
    if (expression.kind === 'negation') return visit(expression.operand, !isAdded, true);
    if (!isOperation(expression, '+', '-') || (isEnclosed && subtractsTerms(expression)))
      return void summands.push({ expression, isAdded });
    visit(expression.left, isAdded, isEnclosed);
    // Sums group to the left, so one on the right stood in parentheses.
    visit(expression.right, isAdded === (expression.operator === '+'), true);
  };
  visit(whole, true, false);
  return summands;
}

/** Products, as the numbers of their variables, under a key that is the same in any order. */
type Products = Map<string, number[]>;

export class TermExpander {
  private readonly variables: Variable[] = [];
  private readonly numbers = new Map<string, number>();
  private work = 0;

  /** `dot` gives the columns that "." stands for. */
  constructor(private readonly dot: (position: number) => readonly string[]) {}

  expand(summands: readonly Summand[]): Terms {
    let hasIntercept = true;
    const products: Products = new Map();
    for (const { expression, isAdded } of summands) {
      if (expression.kind === 'literal' && (expression.value === 0 || expression.value === 1)) {
        hasIntercept = (expression.value === 1) === isAdded;
        continue;
      }
      const named = this.productsOf(expression);
      if (isAdded) this.add(products, named.values(), expression);
      else for (const key of named.keys()) products.delete(key);
    }
    // Within a term, variables stand in the order in which the formula first names them.
    const order = new Map([...new Set([...products.values()].flat())].map((variable, place) => [variable, place]));
    const byOrder = (left: number, right: number): number => (order.get(left) ?? 0) - (order.get(right) ?? 0);
    return {
      hasIntercept,
      products: [...products.values()].map((product) =>
        product.toSorted(byOrder).map((index) => this.variables[index]),
      ),
    };
  }

  private add(products: Products, more: Iterable<number[]>, { position }: Expression): Products {
    for (const product of more) {
      const key = product.toSorted((left, right) => left - right).join();
      if (!products.has(key)) products.set(key, product);
      if (products.size > MAX_TERMS || (this.work += product.length) > MAX_WORK)
        throw formulaError(position, `this makes more than ${MAX_TERMS} terms.`);
    }
    return products;
  }

  private cross(target: Products, left: Iterable<number[]>, right: Products, at: Expression): Products {
    for (const outer of left)
      this.add(
        target,
        [...right.values()].map((inner) => [...new Set([...outer, ...inner])]),
        at,
      );
    return target;
  }

  private numberOf(expression: Expression): number {
    const variable = parseVariable(expression);
    const number = this.numbers.get(variable.text) ?? this.variables.push(variable) - 1;
    this.numbers.set(variable.text, number);
    return number;
  }

  private productsOf(expression: Expression): Products {
    const { kind, position } = expression;
    if (kind === 'operation') return this.combine(expression);
    if (kind === 'negation')
      throw formulaError(position, 'a "-" cannot be part of an interaction. To negate, write I(-x).');
    if (kind === 'not') throw arithmeticError(expression);
    if (kind === 'literal' && expression.word === undefined) {
      throw formulaError(
        position,
        typeof expression.value === 'string'
          ? 'a column name goes in backticks, not in quotation marks.'
          : 'the only numbers among the terms are 1, the intercept, and 0, for none, and they cannot be part of an interaction. Arithmetic goes inside I(), as in I(x / 100).',
      );
    }
    const named =
      kind === 'dot' ? this.dot(position).map((name): Expression => ({ kind: 'name', name, position })) : [expression];
    return this.add(
      new Map(),
      named.map((variable) => [this.numberOf(variable)]),
      expression,
    );
  }

  private combine(expression: Operation): Products {
    const { operator, position } = expression;
    if (operator === '^') return this.power(expression);
    if (operator.startsWith('|')) throw formulaError(position, 'a grouping term can only be added to the other terms.');
    if (!['+', '-', '*', '/', ':', '%in%'].includes(operator)) throw arithmeticError(expression);
    const [left, right] = [this.productsOf(expression.left), this.productsOf(expression.right)];
    const allOf = (products: Products): number[][] => [[...products.values()].flat()];
    if (operator === ':') return this.cross(new Map(), left.values(), right, expression);
    if (operator === '%in%') return this.cross(new Map(), left.values(), new Map([['', allOf(right)[0]]]), expression);
    if (operator === '/') return this.cross(left, allOf(left), right, expression);
    if (operator === '-') return new Map([...left].filter(([key]) => !right.has(key)));
    const outers = operator === '*' ? [...left.values()] : [];
    return this.cross(this.add(left, right.values(), expression), outers, right, expression);
  }

  /** (a + b + c)^2 is every product of up to two of them. */
  private power(expression: Operation): Products {
    const { left, right, position } = expression;
    // R reads x^2 as x, which is never what was meant.
    if (left.kind === 'name' || left.kind === 'call') throw arithmeticError(expression);
    const order = right.kind === 'literal' ? right.value : null;
    if (typeof order !== 'number' || !Number.isInteger(order) || order < 1)
      throw formulaError(position, 'the power of a sum of terms is a whole number from 1, as in (a + b)^2.');
    const base = this.productsOf(left);
    const products = new Map(base);
    for (let round = 1, before = 0; round < order && products.size > before; round++) {
      const newest = [...products.values()].slice(before);
      before = products.size;
      this.cross(products, newest, base, expression);
    }
    return products;
  }
}

function arithmeticError(expression: Expression): Error {
  const text = writeExpression(expression);
  return formulaError(
    expression.position,
    `arithmetic and comparisons go inside I(), as in I(${text.length > 100 ? 'x^2' : text}).`,
  );
}
