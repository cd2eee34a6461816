// Finds, in a sample of a JSON document, where its table is and how it is laid out.
import { chooseTable } from '../../errors.js';
import type { ReadOptions } from '../../options.js';
import { hasEarlierNames, hasNames, isPlainlyHeader } from '../grid/first-line.js';
import type { Json } from './sample.js';

type JsonObject = Record<string, Json>;

export type Layout = {
  /** The members that lead to the table. */
  path: string[];
} & (
  | { kind: 'rows' } // [{a: 1}, …], or one object to a line
  | { kind: 'arrays'; names: string[] | null; hasHeader: boolean } // [[1, 2], …], or one array to a line
  | { kind: 'columns'; hasKeys: boolean } // {a: [1, …]}, or with keys {a: {0: 1, …}}
  | { kind: 'keyed rows' } // {0: {a: 1}, …}
);

const TABLE_NAME = /^(?:data|rows|records|items|results?|values?|observations)$/i;
const HEADER_NAME = /^(?:columns?|fields|headers?|names|cols|schema)$/i;
const MAX_ENVELOPES = 5;

function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isScalar(value: Json | undefined): value is string | number | boolean | null {
  return typeof value !== 'object' || value === null;
}

/** From ["a", "b"], from [{"name": "a"}], or from the "fields" of a schema. */
function namesIn(value: Json | undefined): string[] | null {
  const list = isObject(value) ? value.fields : value;
  if (!Array.isArray(list)) return null;
  const names = list.map((item) =>
    isObject(item) ? item.name : Array.isArray(item) ? item.filter(isScalar).join('_') : item,
  );
  return names.length > 0 && names.every((name) => typeof name === 'string' || typeof name === 'number')
    ? names.map(String)
    : null;
}

function arrays(rows: Json[], path: string[], names: string[] | null, options: ReadOptions): Layout {
  const [first = [], ...rest] = rows
    .slice(0, 100)
    .map((row) => (Array.isArray(row) ? row.map((cell) => (isScalar(cell) ? String(cell ?? '') : '')) : []));
  const isKnown = options.columns ? hasNames(first, options.columns) : hasEarlierNames(first, options);
  const isAllText = Array.isArray(rows[0]) && rows[0].every((cell) => typeof cell === 'string');
  const hasHeader = !names && isAllText && (isKnown || isPlainlyHeader(first, rest));
  return { kind: 'arrays', path, names: hasHeader ? first : names, hasHeader };
}

/** Whether each object's values are all of one type. */
function areUniform(objects: readonly JsonObject[]): boolean {
  const typesIn = (object: JsonObject): string[] =>
    Object.values(object).flatMap((cell) => (cell === null || cell === '' ? [] : typeof cell));
  return objects.every((object) => new Set(typesIn(object)).size < 2);
}

/** pandas writes {column: {row: cell}} by default, and {row: {column: cell}} on request. */
function keyed(object: JsonObject, path: string[]): Layout | null {
  const members = Object.values(object);
  if (!members.every(isObject) || !members.some((member) => Object.values(member).some(isScalar))) return null;
  const [outer, inner] = [Object.keys(object), Object.keys(members[0] ?? {})];
  if (!members.every((member) => inner.some((key) => Object.hasOwn(member, key)))) return null;
  const [outerCounts, innerCounts] = [outer, inner].map((keys) => keys.every((key) => /^\d/.test(key)));
  if (members.length === 1 && !outerCounts && !innerCounts) return null;
  const holdsColumns = outerCounts === innerCounts ? areUniform(members) && inner.length >= outer.length : innerCounts;
  return holdsColumns ? { kind: 'columns', path, hasKeys: true } : { kind: 'keyed rows', path };
}

function tablesIn(value: Json | undefined, path: string[], options: ReadOptions): Layout[] {
  if (Array.isArray(value)) {
    if (isObject(value[0])) return [{ kind: 'rows', path }];
    return Array.isArray(value[0]) ? [arrays(value, path, null, options)] : [];
  }
  if (!isObject(value) || path.length > MAX_ENVELOPES) return [];
  const members = Object.entries(value);
  const names = members.map(([key, member]) => (HEADER_NAME.test(key) ? namesIn(member) : null)).find(Boolean);
  const inside = members.flatMap(([key, member]) =>
    names && HEADER_NAME.test(key) ? [] : tablesIn(member, [...path, key], options),
  );
  const named = inside.filter((table) => TABLE_NAME.test(table.path[path.length] ?? ''));
  const [only] = named;
  if (names && only?.kind === 'arrays' && named.length === 1) return [{ ...only, names, hasHeader: false }];

  const lists = members.filter(([, member]) => Array.isArray(member) && member.length > 0 && isScalar(member[0]));
  const areLists = members.every(([, member]) => Array.isArray(member));
  if (areLists && lists.length > (inside.length ? 1 : 0)) return [{ kind: 'columns', path, hasKeys: false }];
  const byKeys = keyed(value, path);
  if (byKeys && (named.length === 0 || byKeys.kind === 'columns')) return [byKeys];
  if (options.table !== undefined) return inside;
  if (named.length > 0) return named;
  // Beside rows, {"tags": ["a"]} is no second table.
  const ofRows = inside.filter(({ kind }) => kind === 'rows' || kind === 'arrays');
  return ofRows.length > 0 ? ofRows : inside;
}

export function findLayout(
  { value, hasMore }: { value: Json | undefined; hasMore: boolean },
  options: ReadOptions,
): Layout {
  const path = options.member === undefined ? [] : [options.member];
  const root = options.member !== undefined && isObject(value) ? value[options.member] : value;
  if (Array.isArray(root) && root.length > 0 && isScalar(root[0]) && path.length === 0)
    return arrays([root], path, null, options);
  // One row may have nested cells that look like tables.
  const isRow = (row: JsonObject): boolean =>
    hasMore || (Object.values(row).some(isScalar) && hasEarlierNames(Object.keys(row), options));
  const tables = isObject(root) && isRow(root) ? [] : tablesIn(root, path, options);
  if (tables.length < 2) return tables[0] ?? { kind: 'rows', path };
  const names = tables.map((table) => table.path.slice(path.length).join('/'));
  return tables[chooseTable(names, options.table, 'The JSON')] as Layout;
}
