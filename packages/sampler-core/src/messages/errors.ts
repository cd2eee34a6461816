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
