import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadTable } from '../../../tools/harness/load-table.js';
import { temporaryDirectory } from '../../../tools/harness/processes.js';

const path = join(temporaryDirectory(), 'table');

export function read(content, options, limits) {
  writeFileSync(path, content);
  return loadTable(path, options, limits);
}

export function cellsOf(table, name) {
  const { codes, labels } = table.labels(name);
  return Array.from(codes, (code) => labels[code] ?? null);
}

export function warningsOf(table) {
  return table.profile.warnings.map(({ code }) => code);
}

export function columnsOf(table) {
  return Object.fromEntries(table.columnNames.map((name) => [name, cellsOf(table, name)]));
}
