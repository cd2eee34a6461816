// Words that may not be data.
import { MISSING_WORDS } from '@crosshatch/sampler-core/spelling';

/** These may be labels, but not in a column that otherwise holds numbers. */
export const MISSING_AMONG_NUMBERS = new Set([...MISSING_WORDS, 'None', 'missing', '?', 'na', 'n.a.', 'NAN']);

/** An accountant's dash is 0, and a statistician's is no value. */
export const PERHAPS_MISSING = /^(?:[-–—]{1,3}|none|nil|unknown|undefined)$/i;

const TOTAL =
  'totals?|totaa?l|totale|totalt|subtotal|sum|summe|somme|suma|gesamt(?:ergebnis|summe)?|итого|合計|合计|总计';

/** "Total", "Grand total:", "Total général", or a pivot table's "North Total". */
export const TOTAL_WORD = new RegExp(String.raw`^(?:${TOTAL})(?: g[eé]n?[eé]?ral)?\s?:?$|\S total:?$`, 'i');

/** What may head a row of other summaries, and may also be a label. */
export const SUMMARY_WORD = /^(?:all|overall|mean|average|avg|count|mittelwert|moyenne|total .*):?$/i;
