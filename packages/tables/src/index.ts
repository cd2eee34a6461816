export { joinSegments } from './columns/join.js';
export { countDistinct } from './columns/levels.js';
export type { ColumnProfile } from './columns/profile.js';
export { SegmentedTable, type StoredColumn } from './columns/segmented-table.js';
export { unitsIn } from './columns/units.js';
export { TableError } from './errors.js';
export type { ReadLimits, ReadOptions } from './options.js';
export { readTable, type TableProfile } from './read-table.js';
export { filterColumn, readTimes } from './columns/window.js';
