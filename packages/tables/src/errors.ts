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

const MAX_QUOTED = 60;

/** A user's text in quotes, cut short if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text);
}

export function tooLarge(maxBytes: number): TableError {
  return new TableError('payload_too_large', `Decompressed, the file is larger than the limit of ${maxBytes} bytes.`);
}
