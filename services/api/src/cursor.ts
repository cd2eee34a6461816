import { invalid } from '@crosshatch/contract';

/** For a list whose cursors are numbers. Undefined for its first page. */
export function numberInCursor(cursor: string | undefined): number | undefined {
  if (cursor === undefined) return undefined;
  if (/^\d{1,10}$/.test(cursor)) return Number(cursor);
  throw invalid('invalid_request', 'The cursor is not one that this list gave out.', 'cursor');
}
