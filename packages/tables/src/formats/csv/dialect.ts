// Finds a delimited file's delimiter from its first lines, and rewrites unusual dialects as the usual one.
import Papa from 'papaparse';
import { commonWidth } from '../grid/line.js';

export const SPACES = ' ';
/** The last is Hive's. */
const CANDIDATES = [',', '\t', ';', '::', '|', '\x01'];
const SAMPLE_ROWS = 100;
const COMMENT = /^(?:#(?:\s|$)|##)/;
const DATE_AND_TIME = /\d{4}-\d\d-\d\d \d\d:\d\d/;

/** Excel's `sep=` line, which takes up the first line. */
export function declaredDelimiter(head: string): string | undefined {
  return /^"?sep=([^\n"])"?[,;\t]*\n/i.exec(head)?.[1];
}

/** Spark, MySQL and R's write.table put a backslash before a quote. */
export function withDoubledQuotes(lines: string): string {
  return lines.replace(/\\(["\\])/g, (_, escaped: string) => (escaped === '"' ? '""' : escaped));
}

/** Puts one tab for each run of blanks between cells. With `keepsTimes`, 2025-03-31 14:00 is one cell. */
export function withTabs(lines: string, keepsTimes = false): string {
  return lines.replace(/(?<![^ \t\n])"[^"\n]*(?:""[^"\n]*){0,1000}"(?![^ \t\n])|[ \t]+/g, (match, at: number) => {
    if (match[0] === '"') return match;
    if (keepsTimes && DATE_AND_TIME.test(lines.slice(Math.max(0, at - 10), at + 6))) return match;
    const isAtEdge = (lines[at - 1] ?? '\n') === '\n' || (lines[at + match.length] ?? '\n') === '\n';
    return isAtEdge ? '' : '\t';
  });
}

function contentLines(head: string): string[] {
  const [comments, others]: [string[], string[]] = [[], []];
  for (const [line] of head.matchAll(/[^\n]+/g)) {
    if (line.trim() !== '') (COMMENT.test(line) ? comments : others).push(line);
    if (others.length === SAMPLE_ROWS) break;
  }
  return others.length ? others : comments.slice(0, SAMPLE_ROWS);
}

/** R and pandas leave a time unquoted among spaces. It is one cell unless there are names for two. */
export function joinsTimes(head: string, width: number | undefined): boolean {
  const lines = contentLines(head).map(withDoubledQuotes);
  const timed = lines.find((line) => DATE_AND_TIME.test(line));
  if (timed === undefined) return false;
  const cellsIn = (line: string): number => withTabs(line).split('\t').length;
  const hasRowName = timed !== lines[0] && /^"\d+" /.test(timed);
  return cellsIn(timed) > (width ?? cellsIn(lines[0] ?? '') + Number(hasRowName));
}

/** How many rows have the most common number of cells, if that is more than one. */
function agreement(sample: string, delimiter: string): { width: number; count: number } {
  if (delimiter === SPACES) return agreement(withTabs(withDoubledQuotes(sample), joinsTimes(sample, undefined)), '\t');
  const { data } = Papa.parse<string[]>(sample, { delimiter, newline: '\n', preview: SAMPLE_ROWS });
  return commonWidth(data.filter(({ length }) => length > 1).map((cells) => ({ cells })));
}

/** Commas that all stand between digits may be decimal marks. */
function hasOnlyDecimalCommas(sample: string): boolean {
  return !/(?<!\d),|,(?!\d)/.test(sample);
}

/** Text has spaces of its own, so they must explain nearly every line, and better than the `rival` does its `count`. */
function isSpaced(lines: readonly string[], rival: string, count: number): boolean {
  const sample = lines.join('\n');
  const spaced = agreement(sample, SPACES);
  if (spaced.count < Math.max(1, 0.8 * (lines.length - 1), count - 1)) return false;
  if (count === 0) return !isOneColumn(lines);
  const [first = '', second = ''] = lines;
  if (rival === '\t') return false;
  if (!first.includes(rival)) {
    const isTitle = second.includes(rival) && !/\d/.test(second);
    return !isTitle && Math.abs(withTabs(first).split('\t').length - spaced.width) < 2;
  }
  // The space of 2025-03-31 14:00 is in every row too.
  const mayBeDecimal = rival === ',' && hasOnlyDecimalCommas(sample) && !/\d:\d\d/.test(sample);
  return mayBeDecimal ? spaced.count >= count : count < 0.8 * spaced.count && !first.includes(`${rival} `);
}

/** `width` is the number of columns, if that is known. */
export function detectDelimiter(head: string, width: number | undefined): string {
  const lines = contentLines(head);
  const sample = lines.join('\n');
  // Wider tables break ties, and what may be decimal commas give way.
  const scores = CANDIDATES.map((delimiter) => {
    const own = agreement(sample, delimiter);
    return own.count && own.count + (delimiter === ',' && hasOnlyDecimalCommas(sample) ? 0 : 1 - 1 / own.width);
  });
  const score = Math.max(...scores);
  const best = CANDIDATES[scores.indexOf(score)] ?? ',';
  const found = isSpaced(lines, best, Math.floor(score)) ? SPACES : best;
  if (width === undefined) return found;
  const fits = (delimiter: string): boolean => {
    const own = agreement(sample, delimiter);
    return own.width === width && own.count >= Math.floor(score);
  };
  return [found, ...CANDIDATES, SPACES].find(fits) ?? found;
}

/** A header of one word above names of two, as in "New York", is not a table with row names. */
function isOneColumn([first = '', second = '']: readonly string[]): boolean {
  return !/\S\s+\S/.test(first) && !second.startsWith('"') && !/^\s*\d/.test(second);
}
