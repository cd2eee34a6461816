// Folders that last as long as one request.
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SCRATCH_PREFIX = 'crosshatch-upload-';
/** Other processes may share the folder, so only what has lain this long is removed. */
const ABANDONED_MILLISECONDS = 3_600_000;

/** Clears what a killed process left behind. */
export async function removeAbandonedScratch(): Promise<void> {
  for (const name of (await readdir(tmpdir())).filter((entry) => entry.startsWith(SCRATCH_PREFIX))) {
    const directory = join(tmpdir(), name);
    const times = await Promise.all(
      [directory, join(directory, 'upload')].map(async (path) => (await stat(path).catch(() => null))?.mtimeMs ?? 0),
    );
    if (Math.max(...times) < Date.now() - ABANDONED_MILLISECONDS) await rm(directory, { recursive: true, force: true });
  }
}

export async function withScratch<Result>(work: (directory: string) => Promise<Result>): Promise<Result> {
  const directory = await mkdtemp(join(tmpdir(), SCRATCH_PREFIX));
  try {
    return await work(directory);
  } finally {
    await rm(directory, { recursive: true, force: true });
  }
}
