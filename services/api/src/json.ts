// Parses JSON from a client.
import { invalid, ProblemError } from '@crosshatch/contract';

/** Above this, parsing a body would hold up other requests, and it goes to a thread. */
export const MAX_INLINE_BYTES = 2 ** 16;

const decoder = new TextDecoder('utf-8', { fatal: true });
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/gi;

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return (
    depth === 0 ||
    (Array.isArray(value) ? value : Object.values(value)).some((member) => isDeeperThan(member, depth - 1))
  );
}

/** A whole number that a double would round becomes a string, so that a long id stays whole. */
export function parseJson(body: Uint8Array, maxDepth: number): unknown {
  if (body.length === 0) return undefined;
  let value: unknown;
  try {
    const text = decoder.decode(body);
    value = JSON.parse(text);
    if (/(?<![\d."])\d{16}/.test(text)) {
      value = JSON.parse(
        text.replace(STRING_OR_NUMBER, (token) =>
          /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token,
        ),
      );
    }
  } catch (error) {
    throw new ProblemError(400, 'malformed_json', `The body is not JSON in UTF-8: ${(error as Error).message}`);
  }
  if (isDeeperThan(value, maxDepth))
    throw invalid('json_too_deep', `The JSON nests more than ${maxDepth} deep, which no request needs.`);
  return value;
}

/** An inline table is read again from the body's bytes, so it need not travel back from a thread. */
export function parseWithoutTable(body: Uint8Array, maxDepth: number): unknown {
  const value = parseJson(body, maxDepth);
  const hasTable =
    typeof value === 'object' &&
    value !== null &&
    'data' in value &&
    typeof value.data === 'object' &&
    value.data !== null;
  return hasTable ? { ...value, data: [] } : value;
}
