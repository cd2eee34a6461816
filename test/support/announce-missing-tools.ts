// Runs once around all tests, so that skipped ones cannot go unnoticed.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasRedis, NO_REDIS } from '../../tools/harness/redis.js';

export default function setup() {
  const missing = hasRedis() ? [] : [`The tests of the Redis mode are SKIPPED: ${NO_REDIS}`];
  if (missing.length && process.env.CI === 'true')
    throw new Error(`With CI=true no test may be skipped.\n${missing.join('\n')}`);
  const announce = () =>
    missing.forEach((message) => console.warn(`\n${'!'.repeat(100)}\n${message}\n${'!'.repeat(100)}\n`));
  announce();
  // Test processes are ended without notice, so they cannot clean up after themselves.
  const scratch = (process.env.HARNESS_TMPDIR = mkdtempSync(join(tmpdir(), 'crosshatch-tests-')));
  return () => {
    rmSync(scratch, { recursive: true, force: true });
    announce();
  };
}
