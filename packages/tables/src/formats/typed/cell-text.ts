// The text of a typed cell, spelled as a CSV export would have it.
import { isUtf8 } from 'node:buffer';

export const NESTED = 'a list or a record';
export const DAY_MILLISECONDS = 86_400_000;

export function doubleText(value: number): string {
  if (Number.isNaN(value)) return '';
  const text = String(value);
  if (text.length < 16 || Number.isInteger(value)) return text;
  // A decimal that went through binary arithmetic comes back with noise in its last digit.
  const short = Number(value.toPrecision(15));
  return Math.abs(short / value - 1) > 2 * Number.EPSILON ? text : String(short);
}

/** The shortest decimal that gives the same 32 bits: 0.1, and not 0.10000000149011612. */
export function floatText(value: number): string {
  for (let digits = 6; digits < 10 && Number.isFinite(value) && !Number.isInteger(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return doubleText(value);
}

function withFraction(whole: string, digits: string): string {
  const kept = /^\d*[1-9]/.exec(digits)?.[0];
  return kept ? `${whole}.${kept}` : whole;
}

/** Every digit of unscaled / 10^scale. */
export function decimalText(unscaled: bigint, scale: number): string {
  if (Math.abs(scale) > 1000) throw new Error(`a decimal has the scale ${scale}`);
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return (unscaled < 0n ? '-' : '') + withFraction(digits.slice(0, -scale), digits.slice(-scale));
}

/** Text where the bytes are text, as older programs store it, and otherwise hexadecimal. */
export function bytesText(bytes: Uint8Array, hasFixedLength: boolean): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = isUtf8(buffer) ? buffer.toString() : '\0';
  // Trimming would make one label of two ids.
  const isText = !/[^\P{Cc}\t\n\r]/u.test(text) && !(hasFixedLength && text !== text.trim());
  return isText ? text : buffer.toString('hex');
}

/** The furthest from 1970 that a `Date` reaches. */
const MOST_MILLISECONDS = 8.64e15;
const dates = new Map<number, string>();
const MOST_DATES = 10_000;
const padded = (count: number, width: number): string[] =>
  Array.from({ length: count }, (_, value) => String(value).padStart(width, '0'));
const [TWO_DIGITS, THREE_DIGITS] = [padded(60, 2), padded(1000, 3)];

function dateText(day: number): string {
  let text = dates.get(day);
  if (text !== undefined) return text;
  if (dates.size === MOST_DATES) dates.clear();
  dates.set(day, (text = new Date(day * DAY_MILLISECONDS).toISOString().slice(0, -14)));
  return text;
}

/** As `toISOString` writes it, which is several times as slow, but a time at midnight is a date. */
export function instantText(milliseconds: number): string {
  // Databases write "infinity" as the largest number.
  if (!(Math.abs(milliseconds) <= MOST_MILLISECONDS)) return String(milliseconds);
  const whole = Math.trunc(milliseconds);
  const time = ((whole % DAY_MILLISECONDS) + DAY_MILLISECONDS) % DAY_MILLISECONDS;
  const date = dateText((whole - time) / DAY_MILLISECONDS);
  if (milliseconds % DAY_MILLISECONDS === 0) return date;
  const seconds = Math.floor(time / 1000);
  const [hour, minute] = [TWO_DIGITS[Math.floor(seconds / 3600)], TWO_DIGITS[Math.floor(seconds / 60) % 60]];
  // Joined, it is one flat string. `+` would leave a tree of them for the garbage collector.
  return [date, 'T', hour, ':', minute, ':', TWO_DIGITS[seconds % 60], '.', THREE_DIGITS[time % 1000], 'Z'].join('');
}

/** `ticks` are units of 10^−digits seconds since 1970. */
export function timestampText(ticks: bigint, digits: number): string {
  if (digits <= 3) return instantText(Number(ticks) * 10 ** (3 - digits));
  const perMillisecond = digits === 6 ? 1000n : 1_000_000n;
  const finer = ((ticks % perMillisecond) + perMillisecond) % perMillisecond;
  const text = instantText(Number((ticks - finer) / perMillisecond));
  if (finer === 0n) return text;
  const more = String(finer)
    .padStart(digits - 3, '0')
    .replace(/(?<=...)000$/, '');
  return `${text.endsWith('Z') ? text.slice(0, -1) : `${text}T00:00:00.000`}${more}Z`;
}

/** A time of day, in the same units. */
export function clockText(ticks: bigint, digits: number): string {
  const [, clock = '00:00:00', fraction = ''] = /T(.{8})\.(\d+)Z/.exec(timestampText(ticks, digits)) ?? [];
  return withFraction(clock, fraction);
}
