import type { JSX } from 'preact';

type Cell = string | number | boolean | null;

/** A link could not carry the API key, so a file is fetched or made first. */
export function save(name: string, file: Blob): void {
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: name });
  link.click();
  URL.revokeObjectURL(link.href);
}

/** Text that a spreadsheet would run as a formula gets an apostrophe. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const inert = /^[=+\-@\t\r＝＋－＠]/.test(cell) && !Number.isFinite(Number(cell)) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The first of `rows` is the header. */
export function CsvButton({ name, title, rows }: { name: string; title: string; rows: Cell[][] }): JSX.Element {
  const text = (): string => rows.map((row) => `${row.map(csvCell).join(',')}\n`).join('');
  return <button onClick={() => save(`${name}.csv`, new Blob([text()], { type: 'text/csv' }))}>{title} (CSV)</button>;
}
