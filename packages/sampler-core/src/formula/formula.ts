// What a formula means: a response, fixed terms, offsets and grouping terms.
import { parseSyntax, type Expression } from './syntax.js';
import {
  expandTerms,
  parseVariable,
  signedSummands,
  writeTerms,
  writeVariable,
  type Terms,
  type Variable,
} from './terms.js';
import { formulaError, quoteName } from './tokens.js';

export interface Grouping {
  /** One column, or several for an interaction. */
  columns: string[];
  effects: Terms;
  isCorrelated: boolean;
}

export interface Formula {
  response: Variable;
  fixed: Terms;
  offsets: Variable[];
  groupings: Grouping[];
}

const MAX_GROUPINGS = 64;

/** `a:b` is one grouping, and `a/b` is `a` and `a:b`. */
function expandGrouping(expression: Expression): string[][] {
  if (expression.kind === 'name') return [[expression.name]];
  if (expression.kind === 'operation' && (expression.operator === ':' || expression.operator === '/')) {
    const left = expandGrouping(expression.left);
    const right = expandGrouping(expression.right);
    if (left.length * right.length > MAX_GROUPINGS)
      throw formulaError(expression.position, 'this makes too many grouping terms.');
    const cross = (outer: string[]): string[][] => right.map((inner) => [...new Set([...outer, ...inner])]);
    return expression.operator === ':' ? left.flatMap(cross) : [...left, ...cross(left.flat())];
  }
  throw formulaError(expression.position, 'after "|" comes a column, an interaction a:b or a nesting a/b.');
}

/** Groupings with the same columns, in any order, are one factor. */
export function factorKey({ columns }: Pick<Grouping, 'columns'>): string {
  return JSON.stringify(columns.toSorted());
}

function addGroupings(groupings: Grouping[], bar: Expression & { kind: 'operation' }): void {
  const effects = expandTerms(signedSummands(bar.left));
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

function parseNumeric(expression: Expression, role: string): Variable {
  const variable = parseVariable(expression);
  if (variable && variable.transform !== 'factor') return variable;
  throw formulaError(expression.position, `${role} must be a column, or log() of one.`);
}

export function parseFormula(text: string): Formula {
  const { left, right } = parseSyntax(text);
  const groupings: Grouping[] = [];
  const offsets: Variable[] = [];
  const fixed = signedSummands(right).filter(({ expression, isAdded }) => {
    if (isAdded && expression.kind === 'operation' && expression.operator.startsWith('|'))
      addGroupings(groupings, expression);
    else if (isAdded && expression.kind === 'call' && expression.name === 'offset')
      offsets.push(parseNumeric(expression.argument, 'an offset'));
    else return true;
    return false;
  });
  const formula = { response: parseNumeric(left, 'the response'), fixed: expandTerms(fixed), offsets, groupings };
  if (groupings.length === 0)
    throw formulaError(right.position, 'the model needs a grouping term, such as (1 | group).');
  return formula;
}

export function writeFormula({ response, fixed, offsets, groupings }: Formula): string {
  const terms = [
    writeTerms(fixed),
    ...offsets.map((offset) => `offset(${writeVariable(offset)})`),
    ...groupings.map(
      ({ columns, effects, isCorrelated }) =>
        `(${writeTerms(effects)} ${isCorrelated ? '|' : '||'} ${columns.map(quoteName).join(':')})`,
    ),
  ];
  return `${writeVariable(response)} ~ ${terms.join(' + ')}`;
}

/** Every variable of the fixed terms, the offsets and the slopes, once each. */
export function variablesOf({ fixed, offsets, groupings }: Formula): Variable[] {
  const all = [
    ...[fixed, ...groupings.map(({ effects }) => effects)].flatMap(({ products }) => products.flat()),
    ...offsets,
  ];
  return [...new Map(all.map((variable) => [writeVariable(variable), variable])).values()];
}
