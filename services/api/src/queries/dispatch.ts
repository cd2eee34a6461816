// Decides where a query runs, so that a small one is never kept waiting by a large one.
import type { SeenBy } from '@crosshatch/sampler-core/ask';
import type { Context } from '../context.js';
import { MAX_INLINE_BYTES } from '../json.js';
import { parseQuery, type QueryKind } from './answers.js';
import { loadCatalogue } from './catalogue.js';
import { loadJointDraws, loadSeenPairs, sourceOf, type OpenFit } from './open-fit.js';

async function loadPartners(context: Context, fit: OpenFit, of?: SeenBy | null): Promise<Int32Array | never[]> {
  if (!of || of.level < 0) return [];
  const { starts, partners } = await loadSeenPairs(context, fit, of.factor, of.ranked);
  return partners.subarray(starts[of.level], starts[of.level + 1]);
}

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

  // Only a latent term makes predictions need anything, and it is not worth parsing a large body twice for nothing.
  const needsNothing = kind === 'predictions' && !draws.latent;
  const needs = query ?? (needsNothing ? null : await context.pool.run('needs', input));
  const seen = await loadPartners(context, fit, needs?.seenBy);
  if (query?.isQuick) return JSON.stringify(query.answer(seen));
  const { buffer, byteOffset, length } = await context.pool.run('answerQuery', {
    ...input,
    seen,
    partners: await loadPartners(context, fit, needs?.partnersOf),
    catalogue: await loadCatalogue(context, draws, needs?.catalogue),
  });
  return Buffer.from(buffer, byteOffset, length);
}
