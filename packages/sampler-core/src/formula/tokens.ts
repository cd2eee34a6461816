// Splits a formula into names, numbers, texts and operators.
import { ModelError } from '../messages/errors.js';
import { grouped } from '../messages/text.js';

export interface Token {
  /** A `quoted` name stood in backticks. */
  kind: 'name' | 'quoted' | 'number' | 'text' | 'operator' | 'end';
  text: string;
  /** Counted from 1. */
  position: number;
}

/** The words that stand for a value, unless the data have a column of that name. */
export const CONSTANTS: ReadonlyMap<string, number | boolean | null> = new Map([
  ...['TRUE', 'True', 'T'].map((word) => [word, true] as const),
  ...['FALSE', 'False', 'F'].map((word) => [word, false] as const),
  ...['NA', 'np.nan'].map((word) => [word, null] as const),
  ...['pi', 'np.pi'].map((word) => [word, Math.PI] as const),
  // brms's 0 + Intercept
  ['Intercept', 1],
] as [string, number | boolean | null][]);

const MAX_TOKENS = 20_000;
const PLAIN_NAME = String.raw`(?!\.\d)[\p{L}_.][\p{L}\p{M}\p{N}_.]*`;
const IS_PLAIN_NAME = new RegExp(`^${PLAIN_NAME}$`, 'u');
const between = (open: string, close: string): string => String.raw`${open}((?:[^${close}\\]|\\[^])*)${close}`;
const PATTERNS = (
  [
    ['number', String.raw`((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)L?`],
    ['name', String.raw`(\w+::${PLAIN_NAME}(?=\()|${PLAIN_NAME})`],
    ['operator', String.raw`(\|\||&&|\*\*|[<>=!]=|%(?:in|/)?%|[~+\-*/^:|&!<>=,()[\]{}])`],
    ['quoted', between('`', '`')],
    ...['""', "''", '“”', '‘’'].map(([open, close]) => ['text', between(open, close)] as const),
  ] as const
).map(([kind, pattern]) => ({ kind, pattern: new RegExp(pattern, 'uy') }));

export function formulaError(position: number, message: string): ModelError {
  return new ModelError('invalid_formula', `At position ${position} of the formula: ${message}`, ['formula']);
}

function tokenAt(formula: string, index: number): Token & { end: number } {
  const position = index + 1;
  for (const { kind, pattern } of PATTERNS) {
    pattern.lastIndex = index;
    const text = pattern.exec(formula)?.[1].replace(kind === 'text' ? /\\([\\"'])/g : /\\([\\`])/g, '$1');
    if (text !== undefined) return { kind, text, position, end: pattern.lastIndex };
  }
  const character = String.fromCodePoint(formula.codePointAt(index) ?? 0);
  if (character === '`') throw formulaError(position, 'this backtick is never closed.');
  const cause = /["'“‘]/.test(character) ? 'this quotation mark is never closed' : `"${character}" is not allowed`;
  throw formulaError(position, `${cause}. If it is part of a column name, put the name in backticks.`);
}

export function tokenise(formula: string): Token[] {
  const tokens: Token[] = [];
  for (let index = 0; index < formula.length;) {
    if (/\s/.test(formula[index])) {
      index++;
      continue;
    }
    const token = tokenAt(formula, index);
    if (tokens.push(token) > MAX_TOKENS)
      throw formulaError(token.position, `a formula may have at most ${grouped(MAX_TOKENS)} names and operators.`);
    index = token.end;
  }
  return [...tokens, { kind: 'end', text: '', position: formula.length + 1 }];
}

/** A column name as a formula must spell it. */
export function quoteName(name: string): string {
  const isPlain = IS_PLAIN_NAME.test(name) && name !== '.' && !CONSTANTS.has(name);
  return isPlain ? name : `\`${name.replace(/[\\`]/g, '\\$&')}\``;
}
