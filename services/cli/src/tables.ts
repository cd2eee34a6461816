// Means, neighbours and comparisons of fits, printed for people.
import type { CrossValidationResult, Fit, Means } from '@crosshatch/client';
import type { Neighbours } from '@crosshatch/contract';
import { columns, harmless, rounded } from './terminal.js';

type Item = Means['items'][number];

const SUMMARY = ['mean', 'sd', 'median', 'lower', 'upper'] as const;

function nameOf(at: Item['at']): string {
  return (
    Object.entries(at)
      .map(([column, value]) => `${column}=${value}`)
      .join(' ') || 'all rows'
  );
}

/** The tables of an answer, with whatever speaks against relying on them. */
export function withVerdict(
  { converged, warnings }: Pick<Means, 'converged' | 'warnings'>,
  tables: readonly string[],
): string {
  return harmless(
    [
      ...(converged ? [] : ['NOT CONVERGED: do not rely on these numbers.']),
      ...tables,
      ...warnings.map(({ message }) => `Warning: ${message}`),
    ].join('\n\n'),
  );
}

export function meansTable(answer: Means): string {
  const { items, contrasts } = answer;
  const numbers = (summary: Omit<Item, 'at'>): string[] => SUMMARY.map((field) => rounded(summary[field], summary.sd));
  const differences = contrasts.map((contrast) => [
    `${nameOf(contrast.first)} less ${nameOf(contrast.second)}`,
    ...numbers(contrast),
    contrast.probabilityPositive.toFixed(3),
  ]);
  return withVerdict(answer, [
    columns([['at', ...SUMMARY], ...items.map((item) => [nameOf(item.at), ...numbers(item)])]),
    ...(differences.length ? [columns([['difference', ...SUMMARY, 'P(> 0)'], ...differences])] : []),
  ]);
}

export function neighboursTable(factor: string, answer: Neighbours): string {
  const rows = answer.items.map(({ level, similarity }) => [level, similarity.toFixed(3)]);
  return withVerdict(answer, [columns([[factor, 'similarity'], ...rows])]);
}

/** Each fit gets a letter, which stands for its id in the warnings. */
export function scoresTable({ fits: scores, warnings }: CrossValidationResult, fits: readonly Fit[]): string {
  const letter = (place: number): string => String.fromCharCode(65 + place);
  const lettered = (text: string): string =>
    scores.reduce((all, { fit }, place) => all.replaceAll(fit, letter(place)), text);
  const models = scores.map(({ fit }, place) => {
    const model = fits.find(({ id }) => id === fit)?.result?.model;
    return `${letter(place)}  ${model?.family}: ${model?.formula}`;
  });
  const rows = scores.map(({ elpd, se, pLoo, elpdDifference, seDifference, unreliableRows }, place) => [
    letter(place),
    ...[elpdDifference, seDifference, elpd, se, pLoo].map((value) => value.toFixed(1)),
    String(unreliableRows),
  ]);
  return harmless(
    [
      models.join('\n'),
      columns([['best first', 'difference', 'its se', 'elpd', 'se', 'pLoo', 'unreliable rows'], ...rows]),
      ...warnings.map(({ message }) => `Warning: ${lettered(message)}`),
    ].join('\n\n'),
  );
}
