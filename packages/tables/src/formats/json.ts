// Reads an array of row objects, an object of column arrays, or JSON Lines.
import { TokenType } from '@streamparser/json';
import type { ColumnWriter } from '../columns/column-writer.js';
import type { TableWriter } from '../columns/table-writer.js';
import { quoted, TableError } from '../errors.js';
import { feedTokens, jsonError, memberOnly, type Token, type TokenReader } from './json-tokens.js';

const { LEFT_BRACE, RIGHT_BRACE, LEFT_BRACKET, RIGHT_BRACKET, COLON, COMMA, STRING } = TokenType;

function expect(token: Token | null, type: TokenType, wanted: string): Token {
  if (token?.type === type) return token;
  throw jsonError(token ? `expected ${wanted} at byte ${token.offset}.` : `it ends where ${wanted} should come.`);
}

function pushCell(column: ColumnWriter, token: Token | null): void {
  if (typeof token?.text !== 'string') {
    throw jsonError(`row ${column.rows + 1} of ${quoted(column.name)} is not a number, a string, a boolean or null.`);
  }
  column.push(token.text);
}

class JsonTable {
  private readonly columns = new Map<string, ColumnWriter>();
  private rows = 0;

  constructor(private readonly table: TableWriter) {}

  *document(): TokenReader {
    let token = yield;
    if (token?.type === LEFT_BRACKET) {
      yield* this.rowArray(yield);
      token = yield;
    } else {
      expect(token, LEFT_BRACE, '"[" or "{"');
      const wasRow = yield* this.object(true);
      for (token = yield; wasRow && token?.type === LEFT_BRACE; token = yield) yield* this.object(false);
    }
    if (token) throw jsonError(`more follows the table, at byte ${token.offset}.`);
  }

  /** Reads from the token after the opening bracket. */
  private *rowArray(first: Token | null): TokenReader {
    for (let token = first; token?.type !== RIGHT_BRACKET; token = yield) {
      if (this.rows > 0) token = expect(token, COMMA, '"," or "]"') && (yield);
      expect(token, LEFT_BRACE, 'a row object');
      yield* this.object(false);
    }
  }

  /** Reads from after the opening brace. Returns true for a row, and false for an object of columns. */
  private *object(mayHoldColumns: boolean): TokenReader<boolean> {
    let holdsColumns = false;
    let members = 0;
    for (let token = yield; token?.type !== RIGHT_BRACE; token = yield, members++) {
      if (members > 0) token = expect(token, COMMA, '"," or "}"') && (yield);
      const name = expect(token, STRING, 'a column name').text ?? '';
      expect(yield, COLON, '":"');
      const value = yield;
      holdsColumns ||= mayHoldColumns && members === 0 && value?.type === LEFT_BRACKET;
      if (holdsColumns) yield* this.columnArray(name, value, members === 0);
      else pushCell(this.columnOfRow(name), value);
    }
    if (holdsColumns) return false;
    this.rows++;
    for (const column of this.columns.values()) if (column.rows < this.rows) column.push('');
    return true;
  }

  private columnOfRow(name: string): ColumnWriter {
    let column = this.columns.get(name);
    // Adding it again reports a name that this row has already used.
    if (!column || column.rows > this.rows) {
      this.columns.set(name, (column = this.table.addColumn(name, `in row ${this.rows + 1}`)));
      while (column.rows < this.rows) column.push('');
    }
    return column;
  }

  private *columnArray(name: string, opening: Token | null, isFirst: boolean): TokenReader {
    expect(opening, LEFT_BRACKET, `an array for the column ${quoted(name)}`);
    const first = yield;
    // As in {"rows": [{…}]}.
    if (isFirst && first?.type === LEFT_BRACE) return yield* this.rowArray(first);
    const column = this.table.addColumn(name, 'among the columns');
    for (let token = first; token?.type !== RIGHT_BRACKET; token = yield) {
      if (column.rows > 0) token = expect(token, COMMA, '"," or "]"') && (yield);
      pushCell(column, token);
    }
    column.flush();
    if (isFirst) this.rows = column.rows;
    if (column.rows !== this.rows) {
      throw new TableError(
        'ragged_columns',
        `Column ${quoted(name)} has ${column.rows} values, but the first column has ${this.rows}.`,
      );
    }
  }
}

export function readJson(text: AsyncIterable<string>, table: TableWriter, member: string | undefined): Promise<void> {
  const reader = new JsonTable(table).document();
  return feedTokens(text, member === undefined ? reader : memberOnly(member, reader));
}
