// What a column's labels show of how its numbers are written.
import { parseNumber, unitOf, type DecimalMark } from '@crosshatch/sampler-core/spelling';

/** What is known of the decimal mark from outside a column. */
export interface MarkEvidence {
  given: DecimalMark | undefined;
  /** What the file's other columns prove, or else the rows that it is added to. */
  proven: DecimalMark | null;
  /** How far the format speaks for a point: JSON's numbers have one, and semicolons go with a decimal comma. */
  point: 'certain' | 'likely' | 'unlikely';
  /** The format holds a number like 1.234 as a number, and a decimal comma would make that 1234. */
  hasTypedThousandths: boolean;
}

/** An id that a spreadsheet cut to six digits, or a double to seventeen. */
const ROUNDED = /^\d[.,](?:\d{1,5}E\+[1-3]\d|\d{14,}e\+(?:1[6-9]|[23]\d))$/;

export class NumberStyle {
  /** Labels that are numbers under neither mark. */
  words = 0;
  /** An example for each percent sign or currency. */
  readonly units = new Map<string, string>();
  rounded: string | undefined;
  /** For each mark, a label in which it may be for decimals or for thousands. */
  readonly unclear: Partial<Record<DecimalMark, string>> = {};
  private readonly onlyWith: Record<DecimalMark, number> = { '.': 0, ',': 0 };
  /** A label whose value depends on the decimal mark. */
  private twoFaced: string | undefined;
  private hasHundreds = false;
  private hasPaddedThousands = false;

  addWhole(digits: number): void {
    this.hasHundreds ||= digits === 3;
  }

  /** For a number that only this mark can read. */
  addFraction(mark: DecimalMark): void {
    this.onlyWith[mark]++;
  }

  /** Says whether the label is a number under either mark. */
  add(label: string): boolean {
    const withPoint = parseNumber(label, '.');
    const withComma = /[.,]/.test(label) ? parseNumber(label, ',') : withPoint;
    if (Number.isNaN(withPoint) && Number.isNaN(withComma)) {
      this.words++;
      return false;
    }
    if (Number.isNaN(withPoint - withComma)) this.addFraction(Number.isNaN(withComma) ? '.' : ',');
    else if (withPoint !== withComma) {
      this.twoFaced ??= label;
      this.unclear[label.includes('.') ? '.' : ','] ??= label;
      this.hasPaddedThousands ||= /\.\d\d0\D*$/.test(label);
    } else this.hasHundreds ||= Math.abs(withPoint) >= 100;
    const unit = unitOf(label);
    if (unit && !this.units.has(unit)) this.units.set(unit, label);
    if (ROUNDED.test(label)) this.rounded ??= label;
    return true;
  }

  /** Whether every label is a number under this mark. */
  reads(mark: DecimalMark): boolean {
    return this.words + this.onlyWith[mark === '.' ? ',' : '.'] === 0;
  }

  /** The only mark under which all of the column is numbers. */
  get provenMark(): DecimalMark | null {
    if (this.reads('.') === this.reads(',')) return null;
    return this.reads('.') ? '.' : ',';
  }

  /** Null where the numbers can be read either way. */
  decimal({ given, proven, point, hasTypedThousandths }: MarkEvidence): DecimalMark | null {
    if (given) return given;
    const lead = this.onlyWith['.'] - this.onlyWith[','];
    if (lead < 0 && hasTypedThousandths && this.unclear['.']) return null;
    if (lead !== 0) return lead > 0 ? '.' : ',';
    if (this.twoFaced === undefined || !this.reads('.')) return '.';
    if (!this.twoFaced.includes('.') || point === 'unlikely') return proven;
    if (point === 'certain') return '.';
    // No program writes fractions as both 300 and 2.700: it would pad both or neither.
    if (this.hasHundreds && this.hasPaddedThousands) return proven === ',' ? ',' : null;
    return proven === ',' ? null : '.';
  }
}
