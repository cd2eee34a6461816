// Parses a formula into a tree, with R's operator precedence. Nothing is evaluated.
import { formulaError, tokenise, type Token } from './tokens.js';

export type Operator = '|' | '||' | '+' | '-' | '*' | '/' | ':';

export type Expression = { position: number } & (
  | { kind: 'name'; name: string }
  | { kind: 'number'; value: number }
  | { kind: 'negation'; operand: Expression }
  | { kind: 'call'; name: string; argument: Expression }
  | { kind: 'operation'; operator: Operator; left: Expression; right: Expression }
);

/** Loosest first. A bar binds more loosely still, and stands only inside parentheses. */
const PRECEDENCE: readonly (readonly Operator[])[] = [['+', '-'], ['*', '/'], [':']];
const MAX_TOKENS = 2000;
const MAX_DEPTH = 32;

class Parser {
  private index = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  formula(): { left: Expression; right: Expression } {
    const left = this.operations(0);
    this.expect('~', 'a "~" between the response and the terms, as in y ~ 1 + (1 | group)');
    const right = this.operations(0);
    if (this.next.text.startsWith('|') && this.next.kind === 'operator') {
      throw formulaError(this.next.position, 'a grouping term needs parentheses around it, as in (1 | group).');
    }
    if (this.next.kind !== 'end') throw this.unexpected('a "+" or the end of the formula');
    return { left, right };
  }

  private get next(): Token {
    return this.tokens[this.index];
  }

  private accept<Text extends string>(texts: readonly Text[]): Text | undefined {
    const found = this.next.kind === 'operator' ? texts.find((text) => text === this.next.text) : undefined;
    if (found) this.index++;
    return found;
  }

  private expect(text: string, wanted: string): void {
    if (!this.accept([text])) throw this.unexpected(wanted);
  }

  private unexpected(wanted: string): Error {
    const { kind, text, position } = this.next;
    const hint = kind === 'name' ? ' A column name with spaces needs backticks around it.' : '';
    return formulaError(
      position,
      `expected ${wanted}, but ${kind === 'end' ? 'the formula ends' : `found "${text}"`}.${hint}`,
    );
  }

  private operations(level: number): Expression {
    if (level === PRECEDENCE.length) return this.operand();
    let left = this.operations(level + 1);
    for (let operator; (operator = this.accept(PRECEDENCE[level]));) {
      left = { kind: 'operation', operator, left, right: this.operations(level + 1), position: left.position };
    }
    return left;
  }

  private operand(): Expression {
    const { kind, text, position } = this.next;
    if (this.accept(['('])) return this.parenthesised(position);
    if (this.accept(['-'])) return { kind: 'negation', operand: this.operand(), position };
    if (kind !== 'name' && kind !== 'number') throw this.unexpected('a column name, a number or "("');
    this.index++;
    if (kind === 'number') return { kind, value: Number(text), position };
    if (this.accept(['('])) return { kind: 'call', name: text, argument: this.parenthesised(position), position };
    return { kind, name: text, position };
  }

  private parenthesised(position: number): Expression {
    if (++this.depth > MAX_DEPTH) throw formulaError(position, `parentheses nest more than ${MAX_DEPTH} deep.`);
    let inner = this.operations(0);
    const operator = this.accept(['|', '||'] as const);
    if (operator) inner = { kind: 'operation', operator, left: inner, right: this.operations(0), position };
    this.expect(')', `a ")" to close the parenthesis at position ${position}`);
    this.depth--;
    return inner;
  }
}

export function parseSyntax(formula: string): { left: Expression; right: Expression } {
  const tokens = tokenise(formula);
  if (tokens.length > MAX_TOKENS) {
    throw formulaError(tokens[MAX_TOKENS].position, `a formula may have at most ${MAX_TOKENS} names and operators.`);
  }
  return new Parser(tokens).formula();
}
