// Splits a formula into names, numbers and operators.
import { ModelError } from '../messages/errors.js';

export interface Token {
  kind: 'name' | 'number' | 'operator' | 'end';
  text: string;
  /** Counted from 1. */
  position: number;
}

const PLAIN_NAME = String.raw`[\p{L}_.][\p{L}\p{M}\p{N}_.]*`;
const TOKEN = new RegExp(
  String.raw`(?<number>\d+(?:\.\d+)?)|(?<name>${PLAIN_NAME})|\x60(?<quoted>(?:[^\x60\\]|\\[^])*)\x60|(?<operator>\|\||[~+\-*/:|()])`,
  'uy',
);
const IS_PLAIN_NAME = new RegExp(`^${PLAIN_NAME}$`, 'u');

export function formulaError(position: number, message: string): ModelError {
  return new ModelError('invalid_formula', `At position ${position} of the formula: ${message}`, ['formula']);
}

export function tokenise(formula: string): Token[] {
  const tokens: Token[] = [];
  for (let index = 0; index < formula.length;) {
    if (/\s/.test(formula[index])) {
      index++;
      continue;
    }
    const position = index + 1;
    TOKEN.lastIndex = index;
    const match = TOKEN.exec(formula)?.groups as Partial<Record<string, string>> | undefined;
    if (!match) {
      if (formula[index] === '`') throw formulaError(position, 'this backtick is never closed.');
      const character = String.fromCodePoint(formula.codePointAt(index) ?? 0);
      throw formulaError(
        position,
        `"${character}" is not allowed. If it is part of a column name, put the name in backticks.`,
      );
    }
    index = TOKEN.lastIndex;
    const name = match.name ?? match.quoted?.replace(/\\([\\`])/g, '$1');
    if (name !== undefined) tokens.push({ kind: 'name', text: name, position });
    else if (match.number !== undefined) tokens.push({ kind: 'number', text: match.number, position });
    else tokens.push({ kind: 'operator', text: match.operator ?? '', position });
  }
  tokens.push({ kind: 'end', text: '', position: formula.length + 1 });
  return tokens;
}

/** A column name as a formula must spell it. */
export function quoteName(name: string): string {
  return IS_PLAIN_NAME.test(name) ? name : `\`${name.replace(/[\\`]/g, '\\$&')}\``;
}
