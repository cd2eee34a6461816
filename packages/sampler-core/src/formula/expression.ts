// The tree of a parsed formula, and how it is written back: as a formula, and as part of a parameter's name.
import { quoteName } from './tokens.js';

/** R's, loosest first. `!` and `sign` are the places of the operators that take one operand. */
const PRECEDENCE = [
  ['|', '||'],
  ['&', '&&'],
  ['!'],
  ['==', '!=', '<', '<=', '>', '>='],
  ['+', '-'],
  ['*', '/'],
  ['%in%', '%%', '%/%'],
  [':'],
  ['sign'],
  ['^'],
] as const;

export type Operator = Exclude<(typeof PRECEDENCE)[number][number], '!' | 'sign'>;

/** Null is a missing value. */
export type Literal = number | string | boolean | null;

export type Expression = { position: number } & (
  | { kind: 'name'; name: string }
  | { kind: 'dot' }
  | { kind: 'literal'; value: Literal; word?: string }
  | { kind: 'negation' | 'not'; operand: Expression }
  | { kind: 'call'; name: string; inputs: { name: string | null; value: Expression }[] }
  | { kind: 'operation'; operator: Operator; left: Expression; right: Expression }
);

export type Call = Expression & { kind: 'call' };
export type Operation = Expression & { kind: 'operation' };

/** −1 for what is no operator. */
export function levelOf(operator: string): number {
  return PRECEDENCE.findIndex((level: readonly string[]) => level.includes(operator));
}

export function isOperation<Wanted extends Operator>(
  expression: Expression,
  ...operators: Wanted[]
): expression is Operation & { operator: Wanted } {
  return expression.kind === 'operation' && operators.some((operator) => operator === expression.operator);
}

/** Where only a column can stand, a word such as T or pi names one. */
export function columnNamed(expression: Expression): string | undefined {
  return expression.kind === 'name' ? expression.name : expression.kind === 'literal' ? expression.word : undefined;
}

export function childrenOf(expression: Expression): Expression[] {
  if (expression.kind === 'operation') return [expression.left, expression.right];
  if (expression.kind === 'call') return expression.inputs.map(({ value }) => value);
  return 'operand' in expression ? [expression.operand] : [];
}

/** As R writes it: with an exponent where that is shorter. */
function writeNumber(value: number): string {
  const scientific = value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
  return scientific.length <= String(value).length - Number(!String(value).includes('e')) ? scientific : String(value);
}

function bindingOf(expression: Expression): number {
  if (expression.kind === 'operation') return levelOf(expression.operator);
  return 'operand' in expression ? levelOf(expression.kind === 'not' ? '!' : 'sign') : PRECEDENCE.length;
}

function write(expression: Expression, column: (name: string) => string, syntax: (text: string) => string): string {
  const within = (inner: Expression, level: number): string => {
    const text = write(inner, column, syntax);
    return bindingOf(inner) < level ? syntax('(') + text + syntax(')') : text;
  };
  const level = bindingOf(expression);
  switch (expression.kind) {
    case 'name':
      return column(expression.name);
    case 'dot':
      return '.';
    case 'literal': {
      const { value, word } = expression;
      return syntax(
        word ?? (typeof value === 'number' ? writeNumber(value) : `"${String(value).replace(/[\\"]/g, '\\$&')}"`),
      );
    }
    case 'negation':
    case 'not':
      return syntax(expression.kind === 'not' ? '!' : '-') + within(expression.operand, level);
    case 'call': {
      const inputs = expression.inputs.map(({ name, value }) => syntax(name ? `${name} = ` : '') + within(value, 0));
      return syntax(`${expression.name}(`) + inputs.join(syntax(', ')) + syntax(')');
    }
    case 'operation': {
      const { operator, left, right } = expression;
      const sign = syntax(['^', '/', ':'].includes(operator) ? operator : ` ${operator} `);
      const groupsLeft = operator !== '^' && level !== levelOf('==');
      return within(left, groupsLeft ? level : level + 1) + sign + within(right, operator === '^' ? level : level + 1);
    }
  }
}

export function writeExpression(expression: Expression): string {
  return write(expression, quoteName, (text) => text);
}

const IN_NAMES: Partial<Record<string, string>> = { '+': 'P', '-': 'M', '*': 'MU', '/': 'D', '^': 'E', '=': 'EQ' };

/** As in brms, where I(x^2) is IxE2. The names of columns stay as they are. */
export function nameExpression(expression: Expression): string {
  return write(
    expression,
    (name) => name,
    (text) => text.replace(/[ ()[\],"'?+\-*/^=]/g, (character) => IN_NAMES[character] ?? ''),
  );
}
