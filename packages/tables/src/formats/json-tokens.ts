// Splits JSON into tokens, keeping the digits of numbers that a double would round.
import { Tokenizer, TokenType } from '@streamparser/json';
import { TableError } from '../errors.js';

export interface Token {
  type: TokenType;
  /** The cell that a string, number, boolean or null stands for; null for punctuation. */
  text: string | null;
  offset: number;
}

/** Fed one token at a time, and null at the end. */
export type TokenReader<Result = void> = Generator<void, Result, Token | null>;

class TextTokenizer extends Tokenizer {
  /** 7.0 and 7 are one number and so one label, while an id of 19 digits stays whole. */
  protected override parseNumber(digits: string): number {
    const value = Number(digits);
    const isExact = Number.isFinite(value) && (digits.length <= 15 || /[.e]/i.test(digits));
    return (isExact ? String(value) : digits) as unknown as number;
  }
}

const SCALARS = new Set([TokenType.STRING, TokenType.NUMBER, TokenType.TRUE, TokenType.FALSE, TokenType.NULL]);

export function jsonError(detail: string): TableError {
  return new TableError(
    'malformed_file',
    `The JSON is not a table: ${detail} Send an array of row objects, an object of column arrays, or one row object per line.`,
  );
}

export async function feedTokens(text: AsyncIterable<string>, reader: TokenReader): Promise<void> {
  const tokenizer = new TextTokenizer({ separator: '' });
  let lastOffset = 0;
  tokenizer.onToken = ({ token: type, value, offset }) => {
    lastOffset = offset;
    if (type !== TokenType.SEPARATOR)
      reader.next({ type, offset, text: SCALARS.has(type) ? String(value ?? '') : null });
  };
  tokenizer.onError = (error) => {
    throw error.name === 'TableError' || 'code' in error
      ? error
      : jsonError(`its syntax breaks after byte ${lastOffset}.`);
  };
  reader.next(null);
  for await (const piece of text) tokenizer.write(piece);
  tokenizer.end();
  reader.next(null);
}

/** Passes on only the value of one member of an object that is known to be valid JSON. */
export function* memberOnly(name: string, reader: TokenReader): TokenReader {
  reader.next(null);
  let depth = 0;
  let key: string | null = null;
  for (let token; (token = yield);) {
    const opens = token.type === TokenType.LEFT_BRACE || token.type === TokenType.LEFT_BRACKET;
    const closes = token.type === TokenType.RIGHT_BRACE || token.type === TokenType.RIGHT_BRACKET;
    if (opens) depth++;
    if (depth === 1 && token.type === TokenType.STRING) key = token.text;
    if (depth > 1 && key === name) reader.next(token);
    if (closes) depth--;
  }
  reader.next(null);
}
