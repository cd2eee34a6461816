// Pieces of the generated docs pages.
import { availableParallelism, cpus } from 'node:os';

export function markdownTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function significant(value: number | null, digits = 3): string {
  return value === null
    ? 'none'
    : Number(value.toPrecision(digits)).toLocaleString('en-US', { maximumSignificantDigits: digits });
}

export const HARDWARE = `${availableParallelism()} cores of an ${cpus()[0]?.model.trim()}, Node ${process.versions.node}`;
