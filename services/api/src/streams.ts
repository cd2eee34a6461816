// Sends large tables a piece at a time, giving way to other requests in between.
import { Readable } from 'node:stream';
import { setImmediate as giveWay } from 'node:timers/promises';
import { stringify } from 'csv-stringify/sync';
import type { FastifyReply, FastifyRequest } from 'fastify';

export type CsvCell = string | number | null;

const CELLS_PER_PIECE = 10_000;

/** Whichever of the two the Accept header likes best, and the first if it does not care. */
export function preferredType<Type extends string>({ headers }: FastifyRequest, ...types: [Type, Type]): Type {
  const quality = (type: string): number => {
    const entry = headers.accept?.split(',').find((range) => range.trim().toLowerCase().startsWith(type));
    return entry === undefined ? 0 : Number(/;\s*q=([\d.]+)/.exec(entry)?.[1] ?? 1);
  };
  return quality(types[1]) > quality(types[0]) ? types[1] : types[0];
}

/** A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first. A plain number is harmless. */
function asInertText(text: string): string {
  return /^[=+\-@\t\r＝＋－＠]/.test(text) && !/^-\d+(?:\.\d+)?$/.test(text) ? `'${text}` : text;
}

function sendPieces(reply: FastifyReply, type: string, pieces: AsyncIterable<string> | Iterable<string>): FastifyReply {
  async function* politely(): AsyncGenerator<string> {
    for await (const piece of pieces) {
      yield piece;
      await giveWay();
    }
  }
  return reply.type(`${type}; charset=utf-8`).header('vary', 'accept').send(Readable.from(politely()));
}

type CsvRows = Iterable<readonly CsvCell[]>;

export function sendCsv(reply: FastifyReply, header: readonly string[], rows: CsvRows): FastifyReply {
  return sendCsvPages(reply, header, [rows]);
}

/** A page is asked for only when those before it have been sent. */
export function sendCsvPages(
  reply: FastifyReply,
  header: readonly string[],
  pages: AsyncIterable<CsvRows> | Iterable<CsvRows>,
): FastifyReply {
  // Spreadsheets in some locales split at semicolons and tabs, which would let a formula start inside a label.
  const write = (batch: unknown[]): string =>
    stringify(batch, { cast: { string: asInertText }, quoted_match: /[;\t\r]/ });
  async function* pieces(): AsyncGenerator<string> {
    const batch: (readonly CsvCell[])[] = [header];
    for await (const rows of pages)
      for (const row of rows) if (batch.push(row) * header.length >= CELLS_PER_PIECE) yield write(batch.splice(0));
    yield write(batch);
  }
  return sendPieces(reply, 'text/csv', pieces());
}

/** An object of number arrays. */
export function sendJsonColumns(
  reply: FastifyReply,
  names: readonly string[],
  columns: readonly Float64Array[],
): FastifyReply {
  function* pieces(): Generator<string> {
    for (const [index, column] of columns.entries()) {
      yield `${index ? '],' : '{'}${JSON.stringify(names[index])}:[`;
      for (let start = 0; start < column.length; start += CELLS_PER_PIECE) {
        yield (start ? ',' : '') + JSON.stringify([...column.subarray(start, start + CELLS_PER_PIECE)]).slice(1, -1);
      }
    }
    yield ']}';
  }
  return sendPieces(reply, 'application/json', pieces());
}
