// Turns a worksheet's XML into rows of cells.
import { clockText, DAY_MILLISECONDS, doubleText, instantText } from '../typed/cell-text.js';
import type { Workbook } from './workbook.js';
import { StringReader, type Attributes, type XmlReader } from './xml.js';

export interface Row {
  /** From 1. */
  number: number;
  cells: string[];
  faults: Map<number, string> | undefined;
}

/** Cells of one column that are shown as one. */
export interface Merge {
  column: number;
  top: number;
  bottom: number;
}

const MAX_COLUMNS = 2 ** 14;
const MAX_MERGES = 2 ** 20;
/** 1 January 1970 in the two systems of days. */
const EPOCH = { from1900: 25_569, from1904: 24_107 };
const UNCALCULATED = 'a formula whose value was never calculated. Open the workbook in a spreadsheet, and save it';

/** 0 for A1, and 27 for AB9. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 0x40; at++) column = 26 * column + (reference.charCodeAt(at) & 0x1f);
  if (column > MAX_COLUMNS) throw new Error(`it has a cell at ${reference}, which no sheet can have`);
  return column - 1;
}

export class SheetReader implements XmlReader {
  /** They come after the rows. */
  readonly merges: Merge[] = [];
  private row: Row = { number: 0, cells: [], faults: undefined };
  private readonly value = new StringReader();
  private cell: ReturnType<Attributes> = {};
  private column = -1;
  private hasFormula = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly numberCell: (text: string) => string,
    private readonly onRow: (row: Row) => void,
    readonly isDone?: () => boolean,
  ) {}

  open(name: string, attributes: Attributes): void {
    if (name === 'c') {
      this.cell = attributes();
      this.column = this.cell.r ? columnOf(this.cell.r) : this.column + 1;
      this.hasFormula = false;
    } else if (name === 'row') {
      this.row = { number: Number(attributes().r) || this.row.number + 1, cells: [], faults: undefined };
      this.column = -1;
    } else if (name === 'f') this.hasFormula = true;
    else if (name === 'mergeCell') this.addMerge(attributes().ref ?? '');
    this.value.open(name);
  }

  text(text: string): void {
    this.value.text(text);
  }

  close(name: string): void {
    this.value.close(name);
    if (name === 'row') this.onRow(this.row);
    if (name !== 'c') return;
    const value = this.value.take();
    if (value === '' && this.hasFormula && this.cell.t !== 'str')
      (this.row.faults ??= new Map()).set(this.column, UNCALCULATED);
    if (value !== '') setCell(this.row, this.column, this.cellText(value));
  }

  private addMerge(range: string): void {
    const [top = 0, bottom = 0] = range.match(/\d+/g)?.map(Number) ?? [];
    if (bottom > top && this.merges.length < MAX_MERGES) this.merges.push({ column: columnOf(range), top, bottom });
  }

  private cellText(value: string): string {
    const { strings, kinds, countsFrom1904 } = this.workbook;
    const { t: type = 'n', s: style } = this.cell;
    if (type === 's') {
      if (!/^\d+$/.test(value) || Number(value) >= strings.count) throw new Error(`it lacks the string ${value}`);
      return strings.label(Number(value));
    }
    if (type === 'b') return String(value === '1' || value === 'true');
    if (type === 'd') return value.replace(/T00:00:00(?:\.0+)?Z?$/, '');
    const number = Number(value);
    if (type !== 'n' || !Number.isFinite(number)) return value;

    const kind = kinds[Number(style ?? 0)] ?? 'number';
    // Whole numbers keep every digit that the file has.
    if (kind === 'number' || Math.abs(number) > 3e6)
      return /^-?\d+$/.test(value) ? value : this.numberCell(doubleText(number));
    if (kind === 'clock' && number < 1) return clockText(BigInt(Math.round(number * DAY_MILLISECONDS)), 3);
    const days = number - (countsFrom1904 ? EPOCH.from1904 : EPOCH.from1900);
    return instantText(Math.round(days * DAY_MILLISECONDS));
  }
}

export function setCell({ cells }: Row, column: number, text: string): void {
  if (column < 0 || column >= MAX_COLUMNS) throw new Error('it has a cell outside the sheet');
  while (cells.length < column) cells.push('');
  cells[column] = text;
}
