/** A fault in a data file that the user can mend. */
export class TableError extends Error {
  override readonly name = 'TableError';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export interface Warning {
  code: string;
  message: string;
}

/** Why a column cannot be read. It is stored, and thrown only when a model asks for the column. */
export interface Fault {
  code: string;
  message: string;
}

const MAX_QUOTED = 60;
const MAX_LISTED = 20;

/** A user's text in quotes, cut short if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text);
}

/** Joined by commas, and cut short if they are many. */
export function listed(items: readonly string[]): string {
  const more = items.length - MAX_LISTED;
  return items.slice(0, MAX_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function tooLarge(maxBytes: number): TableError {
  return new TableError('payload_too_large', `Decompressed, the file is larger than the limit of ${maxBytes} bytes.`);
}

/** Whatever a library throws over a file's content becomes a refusal. `kind` is what the file was taken for. */
export async function readingAs<Result>(kind: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof TableError || (error instanceof Error && 'syscall' in error)) throw error;
    const cause = (error instanceof Error ? error.message : String(error)).slice(0, 200);
    throw new TableError(
      'malformed_file',
      `The file cannot be read as ${kind}: ${cause}. It may be damaged or cut short. Export it again, or send CSV.`,
    );
  }
}

/** The one of several tables that the "table" option names, in full or by the end of its path. */
export function chooseTable(names: readonly string[], wanted: string | undefined, holder: string): number {
  const all = listed(names.map(quoted));
  if (wanted === undefined)
    throw new TableError(
      'ambiguous_table',
      `${holder} holds several tables: ${all}. Choose one with the "table" option.`,
    );
  const byEnd = names.filter((name) => name.endsWith(`/${wanted}`));
  const index = names.indexOf(names.includes(wanted) || byEnd.length !== 1 ? wanted : (byEnd[0] as string));
  if (index < 0) throw new TableError('unknown_table', `${holder} has no table ${quoted(wanted)}. It has ${all}.`);
  return index;
}
