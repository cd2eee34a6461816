// Parses a formula into a tree, with R's operator precedence. Nothing is evaluated.
import { matchColumn } from '../spelling/names.js';
import { childrenOf, levelOf, type Call, type Expression, type Operator } from './expression.js';
import { CONSTANTS, formulaError, tokenise, type Token } from './tokens.js';

const MAX_DEPTH = 32;
/** Of the tree, which a long sum makes high. */
const MAX_HEIGHT = 1000;

class Parser {
  private index = 0;
  private depth = 0;
  private isLeft = true;
  private readonly heights = new Map<Expression, number>();

  constructor(
    private readonly tokens: readonly Token[],
    private readonly columnNames: readonly string[],
  ) {}

  formula(): { left: Expression; right: Expression } {
    if (this.isAt('~')) throw formulaError(this.next.position, 'the response goes before the "~", as in y ~ x.');
    const left = this.operations(0);
    this.expect('~', 'a "~" between the response and the terms, as in y ~ 1 + (1 | group)');
    this.isLeft = false;
    const right = this.operations(levelOf('&'));
    const { kind, position } = this.next;
    if (this.isAt('|') || this.isAt('||'))
      throw formulaError(position, 'a grouping term needs parentheses around it, as in (1 | group).');
    if (this.isAt(','))
      throw formulaError(
        position,
        'the formula ends before this ",". The family and the rest are fields of the model.',
      );
    if (kind !== 'end') throw this.unexpected('a "+" or the end of the formula');
    return { left, right };
  }

  private get next(): Token {
    return this.tokens[this.index];
  }

  private isAt(operator: string, ahead = 0): boolean {
    const { kind, text } = this.tokens[this.index + ahead];
    return kind === 'operator' && text === operator;
  }

  private accept(operator: string): boolean {
    const isThere = this.isAt(operator);
    if (isThere) this.index++;
    return isThere;
  }

  private expect(operator: string, wanted: string): void {
    if (!this.accept(operator)) throw this.unexpected(wanted);
  }

  private close(bracket: string, position: number): void {
    this.expect(
      bracket,
      `a "${bracket}" to close the ${bracket === ')' ? 'parenthesis' : 'bracket'} at position ${position}`,
    );
  }

  private unexpected(wanted: string): Error {
    const { kind, text, position } = this.next;
    const hint =
      kind === 'name'
        ? ' A column name with spaces, or with a digit first, needs backticks around it.'
        : this.isAt('=') && !this.isLeft
          ? ' To compare, write "==".'
          : '';
    return formulaError(
      position,
      `expected ${wanted}, but ${kind === 'end' ? 'the formula ends' : `found "${text}"`}.${hint}`,
    );
  }

  private measured(expression: Expression): Expression {
    const height = childrenOf(expression).reduce((most, child) => Math.max(most, this.heights.get(child) ?? 0), 0) + 1;
    if (height > MAX_HEIGHT)
      throw formulaError(this.next.position, `more than ${MAX_HEIGHT} operators follow one another.`);
    this.heights.set(expression, height);
    return expression;
  }

  /** What follows an opening bracket or an operator that groups to the right. */
  private nested(level: number): Expression {
    if (++this.depth > MAX_DEPTH)
      throw formulaError(this.next.position, `parentheses and operators nest more than ${MAX_DEPTH} deep.`);
    const inner = this.operations(level);
    this.depth--;
    return inner;
  }

  /** An operand, and the operators after it that bind at least as tightly as `level`. */
  private operations(level: number): Expression {
    let left = this.operand();
    for (let previous = -1; ;) {
      const { kind, text, position } = this.next;
      const operator = (text === '**' ? '^' : text) as Operator;
      const own = kind === 'operator' && text !== '!' ? levelOf(operator) : -1;
      if (own < level) return left;
      if (own === previous && own === levelOf('<'))
        throw formulaError(position, 'comparisons do not chain. Write a < x & x < b.');
      this.index++;
      const right = operator === '^' ? this.nested(own) : this.operations(own + 1);
      left = this.measured({ kind: 'operation', operator, left, right, position: left.position });
      previous = own;
    }
  }

  private operand(): Expression {
    const { kind, text, position } = this.next;
    if (this.accept('(')) {
      const inner = this.nested(0);
      this.close(')', position);
      return Object.assign(inner, inner.kind === 'operation' && { position });
    }
    if (this.accept('+')) return this.nested(levelOf('sign'));
    if (this.accept('-')) return this.measured({ kind: 'negation', operand: this.nested(levelOf('sign')), position });
    if (this.accept('!')) return this.measured({ kind: 'not', operand: this.nested(levelOf('!')), position });
    // Python's lists, and bambi's {x + 1}.
    if (this.accept('[')) return this.call('c', ']', position);
    if (this.accept('{')) return this.call('I', '}', position);
    if (kind === 'operator' || kind === 'end') throw this.unexpected('a column name, a number or "("');

    this.index++;
    if (kind === 'text') return { kind: 'literal', value: text.normalize(), position };
    if (kind === 'number') {
      if (!Number.isFinite(Number(text))) throw formulaError(position, 'this number is too large.');
      return { kind: 'literal', value: Number(text), position };
    }
    if (this.accept('(')) return this.call(text, ')', position);
    if (this.isLeft && this.accept('[')) return this.outcome(text, position);
    if (kind === 'name' && text === '.' && !this.columnNames.includes(text)) return { kind: 'dot', position };
    const value = kind === 'name' ? CONSTANTS.get(text) : undefined;
    return value === undefined || matchColumn(text, this.columnNames) !== undefined
      ? { kind: 'name', name: text, position }
      : { kind: 'literal', value, word: text, position };
  }

  /** bambi's y['yes'] is y == "yes". */
  private outcome(name: string, position: number): Expression {
    const { kind, text } = this.next;
    if (kind !== 'text' && kind !== 'name') throw this.unexpected('the label that counts as a success');
    this.index++;
    this.close(']', position);
    const right: Expression = { kind: 'literal', value: text.normalize(), position };
    return { kind: 'operation', operator: '==', left: { kind: 'name', name, position }, right, position };
  }

  private call(name: string, bracket: string, position: number): Expression {
    const inputs: Call['inputs'] = [];
    while (!this.isAt(bracket) && (inputs.length === 0 || this.accept(','))) {
      const label = this.next.kind === 'name' && this.isAt('=', 1) ? this.next.text : null;
      if (label !== null) this.index += 2;
      inputs.push({ name: label, value: this.nested(0) });
    }
    this.close(bracket, position);
    // patsy's Q("any name") is a column.
    const only = inputs.length === 1 ? inputs[0].value : null;
    if (name === 'Q' && only?.kind === 'literal' && typeof only.value === 'string')
      return { kind: 'name', name: only.value, position };
    // pandas' x.mean() is mean(x), and its x.std() divides by n − 1.
    const method = inputs.length ? null : /^(.+)\.(mean|median|min|max|std)$/.exec(name);
    if (method) {
      const value: Expression = { kind: 'name', name: method[1], position };
      return { kind: 'call', name: method[2].replace('std', 'sd'), inputs: [{ name: null, value }], position };
    }
    // R's scale() gives a matrix, whose one column is often taken out.
    if (name === 'scale' && this.accept('[')) {
      if (!this.accept(',') || this.next.text !== '1') throw this.unexpected('scale(x)[, 1]');
      this.index++;
      this.close(']', position);
    }
    return this.measured({ kind: 'call', name, inputs, position });
  }
}

/** `columnNames` tell whether a word such as T or pi is a column. */
export function parseSyntax(formula: string, columnNames: readonly string[]): { left: Expression; right: Expression } {
  return new Parser(tokenise(formula), columnNames).formula();
}
