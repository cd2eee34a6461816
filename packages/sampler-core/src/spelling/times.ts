// Reads dates and times in their usual spellings. A time without a zone is in UTC.

export type DateOrder = 'dmy' | 'mdy';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const CLOCK = /(?:T|,? +)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? *([ap]m)? *(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$|^((?:19|20)\d\d)(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)$/;
const NAMED_MONTH =
  /^(?:[a-z]{3,9},? )??(?:(\d{1,2})(?:st|nd|rd|th|\.)?[ -]([a-z]{3,9})\.?|([a-z]{3,9})\.? (\d{1,2})(?:st|nd|rd|th)?),?[ -](\d{4}|\d\d)$/i;
/** Unix seconds from 1973, or milliseconds. */
const UNIX = /^(?:(\d{9,10}(?:\.\d+)?)|(\d{12,13}))$/;

function dayStart(year: string, month: number, day: number): number {
  const fullYear = year.length === 2 ? Number(year) + (Number(year) < 70 ? 2000 : 1900) : Number(year);
  const date = new Date(Date.UTC(fullYear, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() : NaN;
}

function parseDate(text: string, order: DateOrder): number {
  const [year, month, day] = (YEAR_FIRST.exec(text) ?? []).slice(1).filter(Boolean);
  if (year) return dayStart(year, Number(month), Number(day));
  const [, first, separator, second, lastYear] = YEAR_LAST.exec(text) ?? [];
  // Nobody writes the month first with dots.
  if (lastYear)
    return order === 'dmy' || separator === '.'
      ? dayStart(lastYear, Number(second), Number(first))
      : dayStart(lastYear, Number(first), Number(second));
  const [, dayBefore, monthAfter, monthBefore, dayAfter, namedYear] = NAMED_MONTH.exec(text) ?? [];
  return namedYear
    ? dayStart(
        namedYear,
        MONTHS.indexOf((monthAfter ?? monthBefore ?? '').slice(0, 3).toLowerCase()) + 1,
        Number(dayBefore ?? dayAfter),
      )
    : NaN;
}

/** Milliseconds since 1970, or NaN. `order` decides dates like 03/04/2025. */
export function parseTime(text: string, order: DateOrder): number {
  const unix = UNIX.exec(text);
  if (unix) return unix[1] ? 1000 * Number(unix[1]) : Number(unix[2]);
  const clock = CLOCK.exec(text);
  if (!clock) return parseDate(text, order);
  const [, hour = '', minute, second = '0', half, zoneHours = '+0', zoneMinutes = '0'] = clock;
  if (Number(hour) > (half ? 12 : 24) || Number(minute) > 59) return NaN;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hour);
  const zone = 60 * Number(zoneHours) + Number(`${zoneHours[0]}${zoneMinutes}`);
  return (
    parseDate(text.slice(0, clock.index), order) +
    60_000 * (60 * hours + Number(minute) - zone) +
    1000 * Number(second.replace(',', '.'))
  );
}
