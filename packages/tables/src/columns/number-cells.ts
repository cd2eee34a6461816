// Spells the numbers of a format that holds them as numbers.
import type { DecimalMark } from '@crosshatch/sampler-core/spelling';

export class NumberCells {
  /** Whether some have three decimals, and so look like thousands. */
  hasThousandths = false;

  constructor(readonly decimal: DecimalMark | undefined) {}

  /** Gives a number the decimal mark that its column will be read with. */
  spell(text: string): string {
    this.hasThousandths ||= text.at(-4) === '.';
    return this.decimal === ',' ? text.replace('.', ',') : text;
  }
}
