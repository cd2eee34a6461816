// Decides where a query runs, so that a small one is never kept waiting by a large one.
import type { Context } from '../context.js';
import { MAX_INLINE_BYTES } from '../json.js';
import { parseQuery, type QueryKind } from './answers.js';
import { loadJointDraws, loadSeenPairs, sourceOf, type OpenFit } from './open-fit.js';

/** Returns the answer as JSON. */
export async function answerQuery(
  context: Context,
  fit: OpenFit,
  kind: QueryKind,
  body: Uint8Array,
): Promise<string | Buffer> {
  const draws = await loadJointDraws(context, fit);
  const input = { kind, source: sourceOf(fit), draws, body, maxJsonDepth: context.settings.maxJsonDepth };
  const query = body.length <= MAX_INLINE_BYTES ? parseQuery(input) : null;

  const seenBy = query ? query.seenBy : kind === 'rankings' ? await context.pool.run('seenBy', input) : null;
  let seen: Int32Array | never[] = [];
  if (seenBy && seenBy.level >= 0) {
    const { starts, partners } = await loadSeenPairs(context, fit, seenBy.factor, seenBy.ranked);
    seen = partners.subarray(starts[seenBy.level], starts[seenBy.level + 1]);
  }
  if (query?.isQuick) return JSON.stringify(query.answer(seen));
  const { buffer, byteOffset, length } = await context.pool.run('answerQuery', { ...input, seen });
  return Buffer.from(buffer, byteOffset, length);
}
