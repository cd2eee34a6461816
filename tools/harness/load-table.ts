import {
  readWhole,
  SegmentedTable,
  type Piece,
  type ReadLimits,
  type ReadOptions,
  type TableProfile,
} from '@crosshatch/tables';

const NO_LIMITS = { maxBytes: Infinity, maxColumns: Infinity, maxLabelLength: Infinity };

/** Reads a whole file into memory. */
export async function loadTable(
  path: string,
  options: ReadOptions = {},
  limits: Partial<ReadLimits> = {},
  pieces: readonly (Piece | null)[] = [],
): Promise<SegmentedTable & { profile: TableProfile }> {
  const { table, profile } = await readWhole(path, options, { ...NO_LIMITS, ...limits }, pieces);
  return Object.assign(new SegmentedTable(table), { profile });
}
