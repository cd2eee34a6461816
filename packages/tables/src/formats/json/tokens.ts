// Splits JSON into tokens, keeping the digits of numbers that a double would round.
import { Tokenizer, TokenType } from '@streamparser/json';
import { TableError } from '../../errors.js';

export interface Token {
  type: TokenType;
  /** The cell that a string, number, boolean or null stands for; null for punctuation. */
  text: string | null;
  offset: number;
}

/** Fed one token at a time, and null at the end. */
export type TokenReader<Result = void> = Generator<void, Result, Token | null>;

class TextTokenizer extends Tokenizer {
  /** An id of 19 digits stays whole. */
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

export function opens(token: Token | null): boolean {
  return token?.type === TokenType.LEFT_BRACE || token?.type === TokenType.LEFT_BRACKET;
}

export function expect(token: Token | null, type: TokenType, wanted: string): Token {
  if (token?.type === type) return token;
  throw jsonError(token ? `expected ${wanted} at byte ${token.offset}.` : `it ends where ${wanted} should come.`);
}

/** Passes over the value that starts with `first`. */
export function* skipValue(first: Token | null): TokenReader {
  if (!opens(first) && typeof first?.text !== 'string') expect(first, TokenType.STRING, 'a value');
  for (let depth = Number(opens(first)); depth > 0;) {
    const token = (yield) ?? expect(null, TokenType.RIGHT_BRACE, 'a closing bracket');
    if (opens(token)) depth++;
    else if (token.type === TokenType.RIGHT_BRACE || token.type === TokenType.RIGHT_BRACKET) depth--;
  }
}

/** Reads an object from after its opening brace. `read` gets each key and the first token of its value. */
export function* eachMember(
  read: (key: string, first: Token | null) => TokenReader | undefined,
  onEnd?: () => void,
): TokenReader {
  for (let token = yield, count = 0; token?.type !== TokenType.RIGHT_BRACE; token = yield, count++) {
    if (count > 0) token = expect(token, TokenType.COMMA, '"," or "}"') && (yield);
    const key = expect(token, TokenType.STRING, 'a name').text ?? '';
    expect(yield, TokenType.COLON, '":"');
    const rest = read(key, yield);
    if (rest) yield* rest;
  }
  onEnd?.();
}

/** Reads an array from after its opening bracket, or from `first`. `read` gets the first token of each item. */
export function* eachItem(read: (first: Token | null) => TokenReader | undefined, first?: Token | null): TokenReader {
  for (
    let token = first === undefined ? yield : first, count = 0;
    token?.type !== TokenType.RIGHT_BRACKET;
    token = yield, count++
  ) {
    if (count > 0) token = expect(token, TokenType.COMMA, '"," or "]"') && (yield);
    const rest = read(token);
    if (rest) yield* rest;
  }
}
