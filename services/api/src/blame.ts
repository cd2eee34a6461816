import { invalid } from '@crosshatch/contract';
import { ModelError } from '@crosshatch/sampler-core';

/** Runs `work`, and places what the core finds wrong under `path` in the request. */
export function blame<Result>(path: readonly string[], work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ModelError ? invalid(error.code, error.message, ...path, ...error.field) : error;
  }
}
