import {
  readTable,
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
  let segments: Uint8Array[][] = [];
  const profile = await readTable(
    path,
    options,
    { ...NO_LIMITS, ...limits },
    () => {
      segments = [];
      return (column, segment) => (segments[column] ??= []).push(segment);
    },
    pieces,
  );
  const columns = profile.columns.map(({ name, index, decimal, joinsSpellings, fault }) => ({
    name,
    segments: (segments[index] ?? []).map((bytes) => ({ bytes, decimal, joinsSpellings, fault })),
  }));
  return Object.assign(
    new SegmentedTable({ rows: profile.rows, columnNames: columns.map(({ name }) => name), columns }),
    { profile },
  );
}
