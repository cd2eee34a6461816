// Finds a delimited file's delimiter from its first lines.
import Papa from 'papaparse';

const CANDIDATES = [',', '\t', ';', '|'];
const SAMPLE_ROWS = 100;

/** How many rows have the most common number of cells, if that is more than one; wider tables break ties. */
function agreement(head: string, delimiter: string): number {
  const { data } = Papa.parse<string[]>(head, { delimiter, newline: '\n', preview: SAMPLE_ROWS });
  const rowsOfWidth = new Map<number, number>();
  for (const { length } of data) if (length > 1) rowsOfWidth.set(length, (rowsOfWidth.get(length) ?? 0) + 1);
  return Math.max(0, ...[...rowsOfWidth].map(([width, rows]) => rows + 1 - 1 / width));
}

/** Excel's `sep=` line, which takes up the first line. */
export function declaredDelimiter(head: string): string | undefined {
  return /^"?sep=([^\n"])"?[,;\t]*\n/i.exec(head)?.[1];
}

export function detectDelimiter(head: string): string {
  const scores = CANDIDATES.map((delimiter) => agreement(head, delimiter));
  return CANDIDATES[scores.indexOf(Math.max(...scores))] ?? ',';
}
