import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../../../tools/harness/processes.js';
import { usableCores } from '../dist/cores.js';

const version1 = (folder, quota) => ({
  [`${folder}/cpu.cfs_quota_us`]: quota,
  [`${folder}/cpu.cfs_period_us`]: 100_000,
});

test.each([
  ['no control groups', '', {}, 64],
  ['no quota', '0::/', { 'cpu.max': 'max 100000' }, 64],
  ['a container', '0::/', { 'cpu.max': '200000 100000' }, 2],
  ['part of a core', '0::/', { 'cpu.max': '25000 100000' }, 1],
  ['more than the machine has', '0::/', { 'cpu.max': '9900000 100000' }, 64],
  ['a tighter parent', '0::/a/b', { 'a/cpu.max': '150000 50000', 'a/b/cpu.max': '800000 100000' }, 3],
  ['version 1', '4:cpuset:/\n3:cpu,cpuacct:/docker/x', version1('cpu,cpuacct', 250_000), 3],
  ['version 1 on the host', '1:cpu:/x\n0::/', { ...version1('cpu', -1), ...version1('cpu/x', 400_000) }, 4],
])('the cores of 64 that can be used: %s', (_, groups, files, expected) => {
  const root = temporaryDirectory();
  const mounted = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of [['proc/self/cgroup', groups], ...mounted]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  expect(usableCores(root, 64)).toBe(expected);
});
