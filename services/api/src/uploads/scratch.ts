// Folders that last as long as one piece of work. Each is named after its process, so that others can tell when a
// crash has left it behind.
import { createHash, randomUUID } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { mkdir, readdir, rm, stat, utimes } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';

const PREFIX = 'crosshatch-upload-';
const NAME = new RegExp(`^${PREFIX}(?<place>\\w{12})-(?<pid>\\d+)-`);
/** A folder in use is touched this often, and abandoned ones are looked for as often. */
const BEAT_MILLISECONDS = 10_000;
/** For a folder of another container or machine, whose process cannot be looked up. */
const UNTOUCHED_MILLISECONDS = 45_000;
/** For one whose process may be paused, or whose process's id may have gone to another. */
const FORGOTTEN_MILLISECONDS = 3_600_000;

function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

/** Process ids mean the same to all processes of one place. */
const PLACE = createHash('sha256').update(`${hostname()} ${pidNamespace()}`).digest('hex').slice(0, 12);
const inUse = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

async function isAbandoned(name: string): Promise<boolean> {
  const { place, pid } = NAME.exec(name)?.groups ?? {};
  if (place === PLACE && Number(pid) === process.pid) return !inUse.has(name);
  if (place === PLACE && !isRunning(Number(pid))) return true;
  const age = Date.now() - (await stat(join(tmpdir(), name))).mtimeMs;
  return age > (place === undefined || place === PLACE ? FORGOTTEN_MILLISECONDS : UNTOUCHED_MILLISECONDS);
}

function remove(name: string): Promise<void> {
  return rm(join(tmpdir(), name), { recursive: true, force: true });
}

async function removeAbandoned(): Promise<void> {
  for (const name of (await readdir(tmpdir())).filter((entry) => entry.startsWith(PREFIX))) {
    try {
      if (await isAbandoned(name)) await remove(name);
    } catch (error) {
      // It has gone meanwhile, or is another user's.
      if (!['ENOENT', 'EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
  }
}

/** Clears what killed processes left behind, now and until `signal` aborts. */
export function clearAbandonedScratch(signal: AbortSignal, onError: (error: unknown) => void): void {
  const clear = (): void => void removeAbandoned().catch(onError);
  const timer = setInterval(clear, BEAT_MILLISECONDS).unref();
  signal.addEventListener('abort', () => clearInterval(timer));
  clear();
}

export async function withScratch<Result>(work: (directory: string) => Promise<Result>): Promise<Result> {
  const name = `${PREFIX}${PLACE}-${process.pid}-${randomUUID()}`;
  const directory = join(tmpdir(), name);
  const touch = (): void => void utimes(directory, new Date(), new Date()).catch(() => undefined);
  const beat = setInterval(touch, BEAT_MILLISECONDS).unref();
  inUse.add(name);
  try {
    await mkdir(directory, { mode: 0o700 });
    return await work(directory);
  } finally {
    clearInterval(beat);
    await remove(name).finally(() => inUse.delete(name));
  }
}
