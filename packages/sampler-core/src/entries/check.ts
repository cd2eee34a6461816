// For the API and the store: what can be said of a job before it is queued.
export { checkFit, checkTableSize, estimateSeconds } from '../fit/check.js';
export { rehearsalCells, REHEARSED_FITS } from '../fit/rehearsal.js';
export { takeParts } from '../math/team.js';
export { checkMixing } from '../mixing/analyse.js';
export { checkAddedRows } from '../model/check-rows.js';
export { findColumn } from '../model/columns.js';
export { columnsOf, soleRolesOf } from '../model/specification.js';
export type { Limits } from '../run/feasibility.js';
export { resolveSettings } from '../run/settings.js';
export { noveltiesIn, type Seen } from '../model/novelties.js';
