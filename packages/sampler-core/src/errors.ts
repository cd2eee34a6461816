/** A fault in the model or its data that the user can mend. `field` is the path of the offending model field. */
export class ModelError extends Error {
  override readonly name = 'ModelError';

  constructor(
    readonly code: string,
    message: string,
    readonly field: readonly string[] = [],
  ) {
    super(message);
  }
}

/** Something the user should know about a result, in plain words. */
export interface Warning {
  code: string;
  message: string;
}

/** With commas between thousands. `toLocaleString` would spend 30 ms loading locale data in every thread. */
export function grouped(count: number): string {
  return Number.isInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ',') : String(count);
}

/** "1 row", "12,000 rows". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}
