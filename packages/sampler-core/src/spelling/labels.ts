// When two spellings are the same label.
import type { DecimalMark } from './numbers.js';

const BOOLEAN = /^(?:true|false)$/i;
/** Both forms below have one. */
const MARK = /[.,e]/i;
/** 7.0, but not 007.0, and not 1.10, which is another version than 1.1. */
const WHOLE = /^(-?)(0|[1-9]\d*)(\.|,(?=0))(0*)$/;
/** As programs write it, with a sign in the exponent or a fraction before it. 12e345 and 1e5 may be ids. */
const SCIENTIFIC = /^(-?)(\d)(?:[.,](\d+)e([+-]?\d\d?)|e([+-]\d\d?))$/i;

/** Trimmed, and in one Unicode form, so that a label is the same however it was typed. */
export function cleanText(text: string): string {
  return text.trim().normalize();
}

/** Moves the point among the digits, since a double would round a long id. */
function withoutExponent(digits: string, exponent: number): string {
  const padded = exponent < 0 ? '0'.repeat(-exponent) + digits : digits.padEnd(exponent + 1, '0');
  const point = Math.max(exponent, 0) + 1;
  const [whole, fraction] = [padded.slice(0, point).replace(/^0+\B/, ''), padded.slice(point)];
  const kept = /^\d*[1-9]/.exec(fraction)?.[0];
  return kept ? `${whole}.${kept}` : whole;
}

function signed(sign: string, size: string): string {
  return size === '0' ? size : sign + size;
}

/**
 * What all spellings of a clean label have in common: `7` for 7.0 and 7e+00, and `true` for TRUE. `decimal` is the mark
 * of the label's column, without which 7.000 may be seven thousand.
 */
export function labelKey(label: string, decimal: DecimalMark | null = '.'): string {
  if (!(label.charCodeAt(0) <= 0x39)) return BOOLEAN.test(label) ? label.toLowerCase() : label;
  if (!MARK.test(label)) return label;
  const whole = WHOLE.exec(label);
  if (whole) {
    const [, sign, digits, mark, zeros] = whole;
    const mayBeThousands = zeros.length === 3 && digits.length <= 3 && digits !== '0' && mark !== decimal;
    return mayBeThousands ? label : signed(sign, digits);
  }
  const scientific = SCIENTIFIC.exec(label);
  if (!scientific) return label;
  const [, sign, first, rest = '', exponent = scientific[5]] = scientific;
  return signed(sign, withoutExponent(first + rest, Number(exponent)));
}

/** Where a label is in a list: as it is spelled, or else under another spelling. −1 if it is not there. */
export function findLabel(labels: readonly string[], label: string): number {
  const [exact, key] = [labels.indexOf(label), labelKey(label)];
  return exact >= 0 ? exact : labels.findIndex((other) => labelKey(other) === key);
}
