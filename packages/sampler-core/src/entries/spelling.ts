// When two spellings mean the same. Files, added rows and questions all go by these rules.
export { sortByLabel } from '../columns/label-sort.js';
export { cleanText, labelKey } from '../spelling/labels.js';
export { MISSING_WORDS } from '../spelling/missing.js';
export { matchColumn } from '../spelling/names.js';
export { parseNumber, unitOf, type DecimalMark } from '../spelling/numbers.js';
export { parseTime, type DateOrder } from '../spelling/times.js';
