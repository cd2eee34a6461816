// How many cores this process can keep busy. Node 20 counts those that it may run on, and ignores a CPU quota.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

function read(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/** In cores. Version 2 of control groups writes "quota period" or "max period", and version 1 has −1 for none. */
function quotaIn(folder: string): number {
  const text = read(folder, 'cpu.max') || `${read(folder, 'cpu.cfs_quota_us')} ${read(folder, 'cpu.cfs_period_us')}`;
  const [quota = NaN, period = NaN] = text.split(' ').map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The process's control group and all above it. A container may see its own group at the top of the mount. */
function groupFolders(root: string): string[] {
  return [...read(root, 'proc/self/cgroup').matchAll(/^\d+:([^:\n]*):(.*)$/gm)].flatMap(([, names = '', path = '']) => {
    const mounts = names === '' ? [''] : names.split(',').includes('cpu') ? [names, 'cpu'] : [];
    const steps = path.split('/');
    return mounts.flatMap((mount) =>
      steps.map((_, last) => join(root, 'sys/fs/cgroup', mount, ...steps.slice(0, last + 1))),
    );
  });
}

/** A quota of part of a core is rounded up, so that none of it goes unused. */
export function usableCores(root = '/', cores = availableParallelism()): number {
  return Math.ceil(Math.min(cores, ...groupFolders(root).map(quotaIn)));
}
