// Runs once around all tests, to bundle the service, to announce the skipped ones and to clear their scratch files.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isInstalled } from '../../tools/harness/processes.js';
import { startFromBundle } from '../../tools/harness/quick-start.js';

const TOOLS = { 'redis-server': 'the Redis mode', chromium: 'the console', jq: 'the guides', curl: 'the guides' };

export default async function setup() {
  const missing = Object.entries(TOOLS)
    .filter(([command]) => !isInstalled(command))
    .map(
      ([command, subject]) =>
        `The tests of ${subject} are SKIPPED: ${command} was not found. Install it with "apt-get install ${command}", or your system's like.`,
    );
  if (missing.length && process.env.CI === 'true')
    throw new Error(`With CI=true no test may be skipped.\n${missing.join('\n')}`);
  const announce = () =>
    missing.length && console.warn(`\n${'!'.repeat(100)}\n${missing.join('\n')}\n${'!'.repeat(100)}\n`);
  announce();
  // Test processes are ended without notice, so they cannot clean up after themselves.
  const scratch = (process.env.HARNESS_TMPDIR = mkdtempSync(join(tmpdir(), 'crosshatch-tests-')));
  await startFromBundle(join(scratch, 'bundle'));
  return () => {
    rmSync(scratch, { recursive: true, force: true });
    announce();
  };
}
