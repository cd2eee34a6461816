// Expands sums and products of variables into a list of terms, as R does.
import type { Expression } from './syntax.js';
import { formulaError, quoteName } from './tokens.js';

export interface Variable {
  column: string;
  transform: 'none' | 'log' | 'factor';
}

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

export function writeVariable({ column, transform }: Variable): string {
  return transform === 'none' ? quoteName(column) : `${transform}(${quoteName(column)})`;
}

export function productKey(product: Product): string {
  return product.map(writeVariable).sort().join(':');
}

export function writeTerms({ hasIntercept, products }: Terms): string {
  return [Number(hasIntercept), ...products.map((product) => product.map(writeVariable).join(':'))].join(' + ');
}

export function parseVariable(expression: Expression): Variable | null {
  if (expression.kind === 'name') return { column: expression.name, transform: 'none' };
  if (expression.kind !== 'call') return null;
  const { name, argument, position } = expression;
  if (name !== 'log' && name !== 'factor') {
    throw formulaError(
      position,
      `${name}() cannot stand here. A variable is a column, log(column) or factor(column); compute anything else as a new column.`,
    );
  }
  if (argument.kind !== 'name') throw formulaError(argument.position, `${name}() takes the name of one column.`);
  return { column: argument.name, transform: name };
}

export function signedSummands(expression: Expression, isAdded = true): Summand[] {
  if (expression.kind === 'negation') return signedSummands(expression.operand, !isAdded);
  if (expression.kind !== 'operation' || (expression.operator !== '+' && expression.operator !== '-'))
    return [{ expression, isAdded }];
  return [
    ...signedSummands(expression.left, isAdded),
    ...signedSummands(expression.right, isAdded === (expression.operator === '+')),
  ];
}

function distinct<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

function expandProducts(expression: Expression): Product[] {
  const variable = parseVariable(expression);
  if (variable) return [[variable]];
  if (expression.kind !== 'operation' || expression.operator === '-' || expression.operator.startsWith('|')) {
    throw formulaError(expression.position, 'numbers, "-" and grouping terms cannot be part of an interaction.');
  }
  const [left, right] = [expandProducts(expression.left), expandProducts(expression.right)];
  if (left.length * right.length > MAX_TERMS)
    throw formulaError(expression.position, `this makes more than ${MAX_TERMS} terms.`);
  const cross = (outer: Product): Product[] => right.map((inner) => distinct([...outer, ...inner], writeVariable));
  if (expression.operator === ':') return left.flatMap(cross);
  if (expression.operator === '/') return [...left, ...cross(left.flat())];
  return distinct([...left, ...right, ...(expression.operator === '*' ? left.flatMap(cross) : [])], productKey);
}

export function expandTerms(summands: readonly Summand[]): Terms {
  let hasIntercept = true;
  let products: Product[] = [];
  for (const { expression, isAdded } of summands) {
    if (expression.kind === 'number') {
      if (expression.value !== 0 && expression.value !== 1)
        throw formulaError(expression.position, 'the only numbers in a formula are 1, the intercept, and 0, for none.');
      hasIntercept = (expression.value === 1) === isAdded;
      continue;
    }
    const named = expandProducts(expression);
    const keys = new Set(named.map(productKey));
    products = isAdded
      ? distinct([...products, ...named], productKey)
      : products.filter((product) => !keys.has(productKey(product)));
    if (products.length > MAX_TERMS)
      throw formulaError(expression.position, `this makes more than ${MAX_TERMS} terms.`);
  }
  // Within a term, variables stand in the order in which the formula first names them.
  const order = distinct(products.flat(), writeVariable).map(writeVariable);
  const rank = (variable: Variable): number => order.indexOf(writeVariable(variable));
  return {
    hasIntercept,
    products: products.map((product) => product.toSorted((left, right) => rank(left) - rank(right))),
  };
}
