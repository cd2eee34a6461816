// What a formula means: a response and its grouping terms.
import { parseSyntax, type Expression } from './syntax.js';
import { formulaError, quoteName } from './tokens.js';

export interface Formula {
  response: string;
  /** The columns of each grouping factor: one, or several for an interaction. */
  groupings: string[][];
}

function summands(expression: Expression): Expression[] {
  return expression.kind === 'operation' && expression.operator === '+'
    ? [...summands(expression.left), ...summands(expression.right)]
    : [expression];
}

function isOne(expression: Expression): boolean {
  return expression.kind === 'number' && expression.value === 1;
}

/** `a:b` is one grouping, and `a/b` is `a` and `a:b`. */
function expandGrouping(expression: Expression): string[][] {
  if (expression.kind === 'name') return [[expression.name]];
  if (expression.kind === 'operation' && (expression.operator === ':' || expression.operator === '/')) {
    const left = expandGrouping(expression.left);
    const right = expandGrouping(expression.right);
    const cross = (outer: string[]): string[][] => right.map((inner) => [...new Set([...outer, ...inner])]);
    return expression.operator === ':' ? left.flatMap(cross) : [...left, ...cross(left.flat())];
  }
  throw formulaError(expression.position, 'after "|" comes a column, an interaction a:b or a nesting a/b.');
}

export function parseFormula(text: string): Formula {
  const { left, right } = parseSyntax(text);
  if (left.kind !== 'name') throw formulaError(left.position, 'the response must be the name of one column.');

  const groupings = new Map<string, string[]>();
  for (const term of summands(right).filter((term) => !isOne(term))) {
    if (term.kind !== 'operation' || !term.operator.startsWith('|') || !isOne(term.left)) {
      throw formulaError(
        term.position,
        'only the intercept and terms like (1 | group) are supported.',
        'unsupported_model',
      );
    }
    for (const columns of expandGrouping(term.right)) {
      const key = JSON.stringify(columns.toSorted());
      if (groupings.has(key)) throw formulaError(term.position, `the grouping ${columns.join(':')} appears twice.`);
      groupings.set(key, columns);
    }
  }
  if (groupings.size === 0) throw formulaError(right.position, 'the model needs a grouping term, such as (1 | group).');
  return { response: left.name, groupings: [...groupings.values()] };
}

export function writeFormula({ response, groupings }: Formula): string {
  const terms = groupings.map((columns) => `(1 | ${columns.map(quoteName).join(':')})`);
  return `${quoteName(response)} ~ ${['1', ...terms].join(' + ')}`;
}
