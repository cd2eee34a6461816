// Reads a spooled file on the threads: a large one in pieces, on several at once.
import { stat } from 'node:fs/promises';
import type { Cut, Piece, ReadOptions, TableProfile } from '@crosshatch/tables';
import type { RunOptions } from '@crosshatch/threads';
import { inTurns } from '@crosshatch/threads/turns';
import type { Context } from '../context.js';
import { readingLimit } from './options.js';

/** Each joins the pool's queue only when another has ended, so other work never waits behind a whole file. */
async function readPieces(
  { pool, settings }: Context,
  { orders }: Cut,
  options: RunOptions,
): Promise<(Piece | null)[]> {
  const pieces: (Piece | null)[] = [];
  await inTurns(orders, settings.threadsPerFile, async (order, index) => {
    pieces[index] = await pool.run('readPiece', order, options);
  });
  return pieces;
}

/** Leaves each segment in `directory`, under its name as a blob. */
export async function readSpooled(
  context: Context,
  directory: string,
  path: string,
  options: ReadOptions,
): Promise<TableProfile> {
  const { pool, settings } = context;
  const limit = readingLimit(settings, (await stat(path)).size);
  const reading = { path, directory, options, limits: { ...settings.upload, threads: settings.threadsPerFile } };
  const read = await pool.run('readFile', reading, { limit });
  if (!('orders' in read)) return read;
  const pieces = await readPieces(context, read, { limit });
  return pool.run('joinPieces', { ...reading, path: read.path, options: read.options, pieces }, { limit });
}
