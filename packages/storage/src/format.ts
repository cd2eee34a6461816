import { ProblemError } from '@crosshatch/contract';

/** The version of the stored format, which every record and every chunk of a blob carries. */
export const FORMAT = 1;

export function checkFormat(format: unknown, what: string): void {
  if (format === FORMAT) return;
  throw new ProblemError(
    500,
    'unknown_storage_format',
    `${what} is stored in format ${String(format)}, and this release reads format ${FORMAT}. Run the release that wrote it, or a later one.`,
  );
}
