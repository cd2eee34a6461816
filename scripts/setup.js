// Installs the dependencies if the lockfile has changed, and builds whatever is out of date. Needs only Node and npm.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const STAMP = 'node_modules/.installed-lockfile';

/**
 * @param {string} command
 * @returns {void}
 */
function run(command) {
  // The options of an outer npm, such as --global or --dry-run, are not meant for this one.
  const env = {
    TURBO_CACHE_DIR: '.turbo/cache',
    ...process.env,
    npm_config_global: 'false',
    npm_config_dry_run: 'false',
    TURBO_TELEMETRY_DISABLED: '1',
    TURBO_NO_UPDATE_NOTIFIER: '1',
  };
  const { status, stdout, stderr } = spawnSync(command, { shell: true, env, encoding: 'utf8' });
  if (status === 0) return;
  console.error(`${stdout}${stderr}\n"${command}" failed.`);
  process.exit(1);
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// Turbo writes its outputs anew even from its cache, which must not happen under the tests that `.ci/run` has running.
if (process.env.BUILT_CHECKOUT === process.cwd()) process.exit(0);
const lockfile = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
// npm runs `prepare` just after its own install, which need not be repeated.
if (process.env.npm_lifecycle_event === 'prepare' && existsSync('node_modules/turbo')) writeFileSync(STAMP, lockfile);
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== lockfile) {
  console.error('Installing and building. This takes a minute, and only once.');
  // Every native dependency ships prebuilt, so no install script has anything to do.
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
  writeFileSync(STAMP, lockfile);
}
run('node node_modules/turbo/bin/turbo run build');
