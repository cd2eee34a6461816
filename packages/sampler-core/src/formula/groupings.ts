// Grouping terms, such as (1 + x | a/b).
import { columnNamed, isOperation, type Expression, type Operation } from './expression.js';
import { bareName } from './functions.js';
import { signedSummands, writeTerms, type TermExpander, type Terms } from './terms.js';
import { formulaError, quoteName } from './tokens.js';

export interface Grouping {
  /** One column, or several for an interaction. */
  columns: string[];
  effects: Terms;
  isCorrelated: boolean;
}

const MAX_GROUPINGS = 64;
/** A grouping column is read as labels anyway. */
const REDUNDANT = ['factor', 'as.factor', 'as.character', 'C', 'gr'];

/** `a:b` is one grouping, `a/b` is `a` and `a:b`, and `a + b` is each by itself. */
function expandGrouping(expression: Expression): string[][] {
  const { position } = expression;
  const name = columnNamed(expression);
  if (name !== undefined) return [[name]];
  if (
    expression.kind === 'call' &&
    expression.inputs.length &&
    expression.inputs.every((input) => input.name === null)
  ) {
    const parts = expression.inputs.map(({ value }) => value);
    if (REDUNDANT.includes(bareName(expression.name)) && parts.length === 1) return expandGrouping(parts[0]);
    if (expression.name === 'interaction' && parts.length <= MAX_GROUPINGS)
      return expandGrouping(
        parts.reduce((left, right) => ({ kind: 'operation', operator: ':', left, right, position })),
      );
  }
  if (!isOperation(expression, ':', '/', '+', '%in%')) {
    const found = expression.kind === 'call' ? `, not ${expression.name}()` : '';
    throw formulaError(position, `after "|" comes a column, an interaction a:b or a nesting a/b${found}.`);
  }
  const [left, right] = [expandGrouping(expression.left), expandGrouping(expression.right)];
  if (left.length * right.length > MAX_GROUPINGS) throw formulaError(position, 'this makes too many grouping terms.');
  const cross = (outer: string[]): string[][] => right.map((inner) => [...new Set([...outer, ...inner])]);
  if (expression.operator === '+') return [...left, ...right];
  return expression.operator === '/' ? [...left, ...cross(left.flat())] : left.flatMap(cross);
}

/** Groupings with the same columns, in any order, are one factor. */
export function factorKey({ columns }: Pick<Grouping, 'columns'>): string {
  return JSON.stringify(columns.toSorted());
}

export function addGroupings(groupings: Grouping[], bar: Operation, expander: TermExpander): void {
  if (isOperation(bar.left, '|', '||'))
    throw formulaError(bar.position, "a grouping term has one bar. For brms's (1 | p | group), write (1 | group).");
  const effects = expander.expand(signedSummands(bar.left));
  if (!effects.hasIntercept && effects.products.length === 0)
    throw formulaError(bar.position, 'this grouping term has no effects.');
  for (const columns of expandGrouping(bar.right)) {
    const twin = groupings.find((other) => factorKey(other) === factorKey({ columns }) && other.effects.hasIntercept);
    if (twin && effects.hasIntercept) {
      throw formulaError(
        bar.position,
        `the intercept of ${columns.join(':')} appears twice. Write (0 + x | group) for a slope alone.`,
      );
    }
    if (groupings.push({ columns, effects, isCorrelated: bar.operator === '|' }) > MAX_GROUPINGS) {
      throw formulaError(bar.position, `a model may have at most ${MAX_GROUPINGS} grouping terms.`);
    }
  }
}

export function writeGrouping({ columns, effects, isCorrelated }: Grouping): string {
  return `(${writeTerms(effects)} ${isCorrelated ? '|' : '||'} ${columns.map(quoteName).join(':')})`;
}
