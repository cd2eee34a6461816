// Numbers, times and formulas for people.
import type { Fit } from '@crosshatch/client';

/** With the digits that `spread` justifies. */
export function estimate(value: number, spread: number): string {
  const decimals = 1 - Math.floor(Math.log10(spread));
  if (!Number.isFinite(decimals) || decimals > 8) return String(Number(value.toPrecision(4)));
  return value.toLocaleString('en-US', {
    minimumFractionDigits: Math.max(0, decimals),
    maximumFractionDigits: Math.max(0, decimals),
  });
}

export function range(lower: number, upper: number, spread: number): string {
  return `${estimate(lower, spread)} to ${estimate(upper, spread)}`;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(share < 0.095 ? 1 : 0)}%`;
}

export function count(value: number | null): string {
  return value === null ? '–' : Math.round(value).toLocaleString('en-US');
}

export function moment(time: string | null): string {
  return time === null ? '–' : new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

export function formulaOfFit({ model: { formula, response, factors = [] } }: Pick<Fit, 'model'>): string {
  return formula ?? `${response} ~ ${factors.map((factor) => `(1 | ${factor})`).join(' + ') || 1}`;
}

export function failedChecks(result: { checks?: { name: string; passed: boolean }[] } | null): string[] {
  return (result?.checks ?? []).filter(({ passed }) => !passed).map(({ name }) => name);
}
