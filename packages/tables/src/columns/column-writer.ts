// Collects one column's cells into segments. Each distinct cell is cleaned once, not once per row.
import { cleanText } from '@crosshatch/sampler-core/spelling';
import { quoted, type Fault } from '../errors.js';
import { CELL_WORDS, CellCodes, NOT_FOUND } from './cell-codes.js';
import { withRoom } from './growth.js';
import { LabelList } from './label-list.js';
import { NumberCodes } from './number-codes.js';
import { Profiler } from './profile.js';
import { countMissing, encodeSegment, openSegment, readLabels, type Segment, type SegmentFile } from './segment.js';
import { WholeCodes } from './whole-codes.js';

export interface CellRules {
  missing: ReadonlySet<string>;
  maxLabelLength: number;
  hasStrayBytes: boolean | undefined;
  /** What a segment may hold, which shrinks as the table gains columns. */
  room: () => { rows: number; labelBytes: number };
  /** The segments will be appended to another writer. */
  isProfiledLater?: true;
}

/** What another writer with the same rules made of a run of cells. */
export interface WrittenCells {
  files: SegmentFile[];
  missingWords: string[];
  isSpoilt: boolean;
}

/** Takes a segment, or the path of a file that holds one and is then its own. Returns a function that reads it back. */
export type SegmentStore = (segment: Uint8Array | string) => () => Uint8Array;

const STRAY_BYTES =
  'bytes that are not UTF-8, unlike others in the file. Save it as UTF-8, or set the "encoding" option';
/** Up to here a hash table is quick, and no label comes twice in a segment of whole numbers. */
const MOST_HASHED_WHOLES = 2048;
const REVIEW_ROWS = 4096;
/** After this many rows, a column in which little has repeated looks up only one cell in sixteen. */
const TRIAL_ROWS = 2 ** 15;
/** Ids that repeat are worth finding, since a model will look each up again. Times and fractions are not. */
const RARE_REPEATS = { ids: 0.01, measurements: 0.2 };
const MEASUREMENT = /^-?\d+[.,]\d|\d:\d\d|^1\d{9}(?:\d{3})?$/;

export function cleanCell(text: string): string {
  const label = cleanText(text);
  // Padding before a quoted cell hides the quotes from a CSV parser, and ="007" keeps a spreadsheet off the zeros.
  const hidesQuotes = label.endsWith('"') && text[0] !== '"';
  return (hidesQuotes ? /^=?"([^"]*)"$/.exec(label)?.[1]?.trim() : undefined) ?? label;
}

export class ColumnWriter {
  readonly profiler = new Profiler();
  /** The words other than an empty cell that were read as missing. */
  readonly missingWords = new Set<string>();
  fault: Fault | undefined;
  private readonly cellCodes = new CellCodes((text, start, end) => this.admit(text, start, end));
  private readonly wholeCodes = new WholeCodes();
  private numberCodes: NumberCodes | undefined;
  private readonly labels = new LabelList();
  private readonly stored: (() => Uint8Array)[] = [];
  private readonly longestMissing: number;
  private codes = new Uint32Array(256);
  private flushed = 0;
  private pending = 0;
  private nextReview = 0;
  private maxLabelBytes = 0;
  private maxWhole = 0;
  /** A cell is looked up where this mask leaves nothing of its row's number. */
  private skipMask = 0;
  private labelsAtReview = 0;

  constructor(
    readonly name: string,
    readonly rules: CellRules,
    private readonly store: SegmentStore,
  ) {
    this.longestMissing = Math.max(0, ...[...rules.missing].map(({ length }) => length));
  }

  get rows(): number {
    return this.flushed + this.pending;
  }

  /** Adds a cell, which may be a part of a longer text. An empty one is a missing value. */
  push(text: string, start = 0, end = text.length): void {
    if (this.pending >= this.nextReview) this.review();
    const code = this.codeOf(text, start, end);
    this.codes[this.pending++] = code;
  }

  /** Adds a typed value, for which `key` stands. `spell` must always give the same text for it. */
  pushNumber<Value>(key: number, value: Value, spell: (value: Value) => string): void {
    if (this.pending >= this.nextReview) this.review();
    const known = (this.numberCodes ??= new NumberCodes());
    const isLookedUp = (this.pending & this.skipMask) === 0;
    let code = isLookedUp ? known.codeOf(key) : -1;
    if (code < 0) {
      const text = spell(value);
      code = this.codeOf(text, 0, text.length);
      if (isLookedUp) known.set(key, code);
    }
    this.codes[this.pending++] = code;
  }

  /** Whether the next batch should have the values of whole numbers in place of keys. */
  get wantsWholes(): boolean {
    return this.wholeCodes.isWanted;
  }

  /** Adds `count` cells of a batch, from its word `first` on. */
  pushAll(text: string, cells: Int32Array, first: number, count: number): void {
    const wholes = this.wantsWholes ? this.wholeCodes : null;
    for (let cell = first, left = count; left > 0;) {
      if (this.pending >= this.nextReview) this.review();
      const length = Math.min(left, this.nextReview - this.pending);
      const { codes, pending } = this;
      if (this.skipMask !== 0) {
        codes.fill(NOT_FOUND, pending, pending + length);
        this.codeOthers(text, cells, cell, length);
      } else if (!wholes) {
        if (this.cellCodes.findShort(cells, cell, length, codes, pending) > 0)
          this.codeOthers(text, cells, cell, length);
      } else if (wholes.find(cells, cell, length, codes, pending) > 0) {
        if (this.labels.count > MOST_HASHED_WHOLES) this.admitWholes(text, cells, cell, length);
        this.codeOthers(text, cells, cell, length);
        wholes.learn(cells, cell, length, codes, pending, this.maxWhole);
      }
      this.pending = pending + length;
      cell += CELL_WORDS * length;
      left -= length;
    }
  }

  append({ files, missingWords }: WrittenCells): void {
    this.flush();
    for (const word of missingWords) this.missingWords.add(word);
    for (const file of files) {
      this.profiler.add(LabelList.of(readLabels(file)), file.missing);
      this.stored.push(this.store(file.path));
      this.flushed += file.rows;
    }
  }

  /** Fills the column with missing values up to that many rows. */
  padTo(rows: number): void {
    while (this.rows < rows) this.push('');
  }

  /** Marks the column as one that no model can use, because of what its next cell `holds`. */
  spoil(holds: string, code = 'unreadable_column'): void {
    this.fault ??= {
      code,
      message: `Column ${quoted(this.name)} cannot be used in a model: in row ${this.rows + 1} of its file it holds ${holds}.`,
    };
  }

  /** Every cell so far, a segment at a time. */
  *segments(): Generator<{ labels: LabelList; codes: Segment['codes'] }> {
    for (const read of this.stored) {
      const { json, codes } = openSegment(read());
      yield { labels: LabelList.of(json), codes };
    }
    yield { labels: this.labels, codes: this.codes.subarray(0, this.pending) };
  }

  flush(): void {
    if (this.pending === 0) return;
    const [codes, { count }] = [this.codes.subarray(0, this.pending), this.labels];
    if (!this.rules.isProfiledLater) this.profiler.add(this.labels, countMissing(codes));
    this.stored.push(this.store(encodeSegment(this.labels.takeJson(), count, codes)));
    this.cellCodes.clear();
    this.wholeCodes.clear();
    this.numberCodes?.clear();
    this.flushed += this.pending;
    this.pending = this.nextReview = this.labelsAtReview = 0;
  }

  private codeOf(text: string, start: number, end: number): number {
    const isLookedUp = (this.pending & this.skipMask) === 0 && end - start <= this.rules.maxLabelLength;
    return isLookedUp ? this.cellCodes.codeOf(text, start, end) : this.admit(text, start, end);
  }

  /** Gives the batch's new whole numbers their codes without a hash. One that was hashed before may so get a second. */
  private admitWholes(text: string, cells: Int32Array, first: number, count: number): void {
    const { codes, wholeCodes, maxWhole, pending } = this;
    for (let cell = first; cell < first + CELL_WORDS * count; cell += CELL_WORDS, this.pending++) {
      const value = cells[cell + 2] as number;
      if (codes[this.pending] !== NOT_FOUND || value >= maxWhole) continue;
      let code = wholeCodes.codeOf(value);
      if (code < 0) wholeCodes.set(value, (code = this.admit(text, cells[cell] as number, cells[cell + 1] as number)));
      codes[this.pending] = code;
    }
    this.pending = pending;
  }

  private codeOthers(text: string, cells: Int32Array, first: number, count: number): void {
    const { codes } = this;
    for (let cell = first; cell < first + CELL_WORDS * count; cell += CELL_WORDS, this.pending++) {
      if (codes[this.pending] === NOT_FOUND)
        codes[this.pending] = this.codeOf(text, cells[cell] as number, cells[cell + 1] as number);
    }
  }

  private review(): void {
    const repeats = REVIEW_ROWS - (this.labels.count - this.labelsAtReview);
    const lookUps = REVIEW_ROWS / (this.skipMask + 1);
    const isRare = (share: number): boolean => this.rows >= TRIAL_ROWS && repeats < share * lookUps;
    const isSkipping =
      isRare(RARE_REPEATS.ids) ||
      (isRare(RARE_REPEATS.measurements) && MEASUREMENT.test(this.labels.label(this.labels.count - 1)));
    this.skipMask = isSkipping ? 15 : 0;
    this.labelsAtReview = this.labels.count;

    const room = this.rules.room();
    if (this.pending >= room.rows || this.labels.size > room.labelBytes) this.flush();
    this.maxLabelBytes = room.labelBytes;
    this.maxWhole = 2 * room.rows;
    this.nextReview = Math.min(this.pending + REVIEW_ROWS, room.rows);
    this.codes = withRoom(this.codes, this.nextReview);
  }

  private admit(text: string, start: number, end: number): number {
    if (this.labels.size > this.maxLabelBytes) this.nextReview = 0;
    const { missing, maxLabelLength } = this.rules;
    const mayBeMissing = end - start <= this.longestMissing && missing.has(text.slice(start, end));
    const code = mayBeMissing || end - start > maxLabelLength ? 0 : this.labels.addPlain(text, start, end);
    if (code !== 0) return code;

    const cell = text.slice(start, end);
    const label = cleanCell(cell);
    if (missing.has(label)) this.missingWords.add(label);
    if (label === '' || missing.has(label)) return 0;
    if (label.length > maxLabelLength) {
      this.spoil(`${label.length} characters, and a label may have ${maxLabelLength}`, 'label_too_long');
      return 0;
    }
    if (this.rules.hasStrayBytes && label.includes('\ufffd')) this.spoil(STRAY_BYTES, 'mixed_encoding');
    // All spellings of a label share the code of its clean one.
    if (label !== cell && cleanCell(label) === label) return this.cellCodes.codeOf(label, 0, label.length);
    return this.labels.add(label);
  }
}
