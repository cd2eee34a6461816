// The latent term, latent(user, item, rank = 10).
import { Arguments } from './arguments.js';
import { columnNamed, type Call } from './expression.js';
import { factorKey, type Grouping } from './groupings.js';
import { formulaError, quoteName } from './tokens.js';

export interface Latent {
  columns: string[];
  rank: number;
}

const DEFAULT_RANK = 10;
const MAX_RANK = 64;

export function parseLatent(calls: readonly Call[]): Latent | null {
  if (calls.length === 0) return null;
  if (calls.length > 1) throw formulaError(calls[1].position, 'a model may have only one latent() term.');
  const given = new Arguments(calls[0], ['user', 'item', 'rank']);
  const columns = ['user', 'item'].map((side) => {
    const column = columnNamed(given.required(side));
    if (column === undefined) throw given.error('takes two columns as they stand, as in latent(user, item)');
    return column;
  });
  if (columns[0] === columns[1])
    throw given.error(`has "${columns[0]}" twice. It joins two different factors, as in latent(user, item)`);
  const rank = given.literal('rank', ['number'], DEFAULT_RANK);
  if (!Number.isInteger(rank) || rank < 1 || rank > MAX_RANK)
    throw given.error(`takes a whole number from 1 to ${MAX_RANK} as "rank", not ${rank}`);
  return { columns, rank };
}

/** The term brings an intercept for each of its factors that lacks one. */
export function addIntercepts(groupings: Grouping[], { columns }: Latent): void {
  for (const column of columns) {
    const key = factorKey({ columns: [column] });
    if (!groupings.some((grouping) => factorKey(grouping) === key && grouping.effects.hasIntercept))
      groupings.push({ columns: [column], effects: { hasIntercept: true, products: [] }, isCorrelated: true });
  }
}

export function writeLatent({ columns, rank }: Latent): string {
  return `latent(${columns.map(quoteName).join(', ')}, rank = ${rank})`;
}
