// Collects one column's cells into segments. Each distinct cell is cleaned once, not once per row.
import { quoted, TableError } from '../errors.js';
import { CellCodes } from './cell-codes.js';
import { Profiler } from './profile.js';
import { encodeSegment } from './segment.js';

export interface CellRules {
  missing: ReadonlySet<string>;
  maxLabelLength: number;
}

/** Trimmed, and in one Unicode form, so that a label is the same however it was typed. */
export function cleanText(text: string): string {
  const trimmed = text.trim();
  // Padding before a quoted cell hides the quotes from a CSV parser.
  const unquoted = trimmed[0] === '"' && text[0] !== '"' ? /^"([^"]*)"$/.exec(trimmed)?.[1]?.trim() : undefined;
  return (unquoted ?? trimmed).normalize();
}

/** A copy that does not keep alive the piece of the file which `text` was cut from. */
function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text).toString();
}

export class ColumnWriter {
  readonly profiler = new Profiler();
  /** The words other than an empty cell that were read as missing. */
  readonly missingWords = new Set<string>();
  rows = 0;
  private readonly cellCodes = new CellCodes((cell) => this.admit(cell));
  private labels: string[] = [];
  private codes = new Uint32Array(1024);
  private pending = 0;

  constructor(
    readonly name: string,
    private readonly rules: CellRules,
    private readonly segmentRows: () => number,
    private readonly store: (segment: Uint8Array) => void,
  ) {}

  /** Adds a cell, which may be a part of a longer text. An empty one is a missing value. */
  push(text: string, start = 0, end = text.length): void {
    if (this.pending === this.codes.length) this.makeRoom();
    this.codes[this.pending++] = this.cellCodes.codeOf(text, start, end);
    this.rows++;
  }

  flush(): void {
    if (this.pending === 0) return;
    const segment = { labels: this.labels, codes: this.codes.subarray(0, this.pending) };
    this.profiler.add(segment);
    this.store(encodeSegment(segment));
    this.cellCodes.clear();
    this.labels = [];
    this.pending = 0;
  }

  private makeRoom(): void {
    if (this.pending >= this.segmentRows()) return this.flush();
    const { codes } = this;
    (this.codes = new Uint32Array(2 * codes.length)).set(codes);
  }

  private admit(cell: string): number {
    const label = cleanText(cell);
    if (this.rules.missing.has(label)) this.missingWords.add(label);
    if (label === '' || this.rules.missing.has(label)) return 0;
    if (label.length > this.rules.maxLabelLength) {
      throw new TableError(
        'label_too_long',
        `Row ${this.rows + 1} of column ${quoted(this.name)} has ${label.length} characters, and the limit is ${this.rules.maxLabelLength}. Leave that column out, or shorten it.`,
      );
    }
    // All spellings of a label share the code of its clean one.
    if (label !== cell && cleanText(label) === label) return this.cellCodes.codeOf(label, 0, label.length);
    return this.labels.push(detached(label));
  }
}
