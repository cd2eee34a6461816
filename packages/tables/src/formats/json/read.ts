// Reads JSON in any of the layouts that hold a table.
import { createHash } from 'node:crypto';
import { TokenType } from '@streamparser/json';
import type { ColumnWriter } from '../../columns/column-writer.js';
import type { StartTable, TableWriter } from '../../columns/table-writer.js';
import { quoted, TableError } from '../../errors.js';
import type { OpenText } from '../../files/text.js';
import type { ReadOptions } from '../../options.js';
import { NESTED } from '../typed/cell-text.js';
import { findLayout, type Layout } from './layout.js';
import { withoutPythonWords } from './python.js';
import { sampleJson } from './sample.js';
import {
  eachItem,
  eachMember,
  expect,
  feedTokens,
  jsonError,
  opens,
  skipValue,
  type Token,
  type TokenReader,
} from './tokens.js';

const { LEFT_BRACE, LEFT_BRACKET, RIGHT_BRACKET, NUMBER } = TokenType;
/** The column for the keys of rows. */
const INDEX = '';

class JsonTable {
  private readonly byName = new Map<string, ColumnWriter>();
  private readonly columns: ColumnWriter[] = [];
  private rows = 0;
  private index: ColumnWriter | undefined;
  private keysOfFirstColumn: string | undefined;
  private skipsHeader: boolean;

  constructor(
    private readonly table: TableWriter,
    private readonly layout: Layout,
    private readonly givenNames: readonly string[] | undefined,
  ) {
    this.skipsHeader = layout.kind === 'arrays' && layout.hasHeader;
  }

  *document(): TokenReader {
    const { kind, path } = this.layout;
    const mayRepeat = path.length === 0 && (kind === 'rows' || kind === 'arrays');
    yield* this.within(path, yield);
    for (let token = yield; token; token = yield) {
      if (!mayRepeat || !opens(token)) throw jsonError(`more follows the table, at byte ${token.offset}.`);
      yield* this.value(token);
    }
  }

  private within([name, ...rest]: readonly string[], opening: Token | null): TokenReader {
    if (name === undefined) return this.value(opening);
    expect(opening, LEFT_BRACE, '"{"');
    return eachMember((key, first) => (key === name ? this.within(rest, first) : skipValue(first)));
  }

  /** Each generator that delegates adds to the cost of every token, so the steps that need no token are none. */
  private value(opening: Token | null): TokenReader {
    const { layout } = this;
    if (opening?.type === LEFT_BRACKET)
      return layout.kind === 'arrays' ? this.arrays(layout.names) : eachItem((token) => this.objectRow(token));
    expect(opening, LEFT_BRACE, '"[" or "{"');
    if (layout.kind === 'columns') return eachMember((name, first) => this.column(name, first, layout.hasKeys));
    return layout.kind === 'keyed rows'
      ? eachMember((key, first) => this.keyedRow(key, first))
      : this.objectRow(opening);
  }

  /** Reads an array of rows, or one row, from after the opening bracket. */
  private *arrays(names: readonly string[] | null): TokenReader {
    const first = yield;
    yield* first?.type === LEFT_BRACKET
      ? eachItem((token) => this.innerArray(names, token), first)
      : this.arrayRow(names, first);
  }

  /** Returns what is left to do for a nested value. */
  private cell(column: ColumnWriter, token: Token | null): TokenReader | undefined {
    if (typeof token?.text === 'string')
      return void column.push(token.type === NUMBER ? this.table.numbers.spell(token.text) : token.text);
    column.spoil(NESTED, 'nested_column');
    column.push('');
    return skipValue(token);
  }

  private objectRow(opening: Token | null): TokenReader {
    expect(opening, LEFT_BRACE, 'a row object');
    return eachMember(this.cellOfRow, this.endRow);
  }

  private readonly cellOfRow = (name: string, token: Token | null): TokenReader | undefined =>
    this.cell(this.columnOfRow(name), token);

  private readonly endRow = (): void => {
    this.rows++;
    for (const column of this.columns) column.padTo(this.rows);
  };

  private columnOfRow(name: string): ColumnWriter {
    let column = this.byName.get(name);
    // Adding it again reports a name that this row has already used.
    if (!column || column.rows > this.rows) {
      this.byName.set(name, (column = this.table.addColumn(name, `in row ${this.rows + 1}`)));
      this.columns.push(column);
      column.padTo(this.rows);
    }
    return column;
  }

  private keyedRow(key: string, opening: Token | null): TokenReader {
    (this.index ??= this.table.addRowNames(INDEX)).push(key);
    return this.objectRow(opening);
  }

  private *innerArray(names: readonly string[] | null, opening: Token | null): TokenReader {
    expect(opening, LEFT_BRACKET, 'a row array');
    yield* this.arrayRow(names, yield);
  }

  private *arrayRow(ownNames: readonly string[] | null, first: Token | null): TokenReader {
    if (this.skipsHeader) {
      this.skipsHeader = false;
      return yield* eachItem(skipValue, first);
    }
    if (first?.type === RIGHT_BRACKET) return;
    const { columns, table } = this;
    const names = this.givenNames ?? ownNames;
    if (this.rows === 0 && names) columns.push(...names.map((name) => table.addColumn(name, 'among the columns')));
    if (this.rows === 0 && !names)
      table.warn(
        'no_header',
        'The rows have no names, so the columns were named column1, column2 and so on. Name them with the "columns" option.',
      );
    let count = 0;
    yield* eachItem((token) => {
      if (this.rows === 0 && !names) columns.push(table.addColumn(`column${count + 1}`, 'among the columns'));
      const column = columns[count++];
      return column ? this.cell(column, token) : skipValue(token);
    }, first);
    this.rows++;
    if (count !== columns.length)
      throw new TableError(
        'ragged_row',
        `Row ${this.rows} has ${count} cells, but there are ${columns.length} columns.`,
      );
  }

  private *column(name: string, opening: Token | null, hasKeys: boolean): TokenReader {
    const isFirst = this.columns.length === 0;
    expect(
      opening,
      hasKeys ? LEFT_BRACE : LEFT_BRACKET,
      `${hasKeys ? 'an object' : 'an array'} for the column ${quoted(name)}`,
    );
    const index = hasKeys && isFirst ? this.table.addRowNames(INDEX) : null;
    const column = this.table.addColumn(name, 'among the columns');
    this.columns.push(column);
    const keys = new KeyDigest();
    if (!hasKeys) yield* eachItem((token) => this.cell(column, token));
    else {
      yield* eachMember((key, token) => {
        keys.add(key);
        index?.push(key);
        return this.cell(column, token);
      });
    }
    column.flush();
    if (isFirst) this.rows = column.rows;
    if (column.rows !== this.rows)
      throw new TableError(
        'ragged_columns',
        `Column ${quoted(name)} has ${column.rows} values, but the first column has ${this.rows}.`,
      );
    const digest = keys.finish();
    if (digest !== (this.keysOfFirstColumn ??= digest))
      throw new TableError(
        'ragged_columns',
        `Column ${quoted(name)} does not have the first column's keys, in their order.`,
      );
  }
}

/** Stands for a sequence of keys, which is too long to hold. */
class KeyDigest {
  private readonly hash = createHash('sha256');
  private pending = '';

  add(key: string): void {
    if ((this.pending += `${key}\0`).length < 2 ** 14) return;
    this.hash.update(this.pending);
    this.pending = '';
  }

  finish(): string {
    return this.hash.update(this.pending).digest('hex');
  }
}

export async function readJson(open: OpenText, start: StartTable, options: ReadOptions): Promise<TableWriter> {
  const layout = findLayout(await sampleJson(withoutPythonWords(open())), options);
  if (options.columns && layout.kind !== 'arrays')
    throw new TableError('invalid_request', 'This JSON names its columns. Leave out the "columns" option.');
  const table = start({ hasNull: true, point: 'certain' });
  await feedTokens(withoutPythonWords(open()), new JsonTable(table, layout, options.columns).document());
  return table;
}
