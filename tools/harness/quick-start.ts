// A service spends most of its start on finding and loading a thousand modules, and the tests start hundreds of services.
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { CONSOLE_FOLDER, SERVICE_ENTRY_POINTS } from '../../scripts/entry-points.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** These find a thread's module or a native library by their own place on disk. */
const LEFT_IN_PLACE = ['piscina', 'lmdb'];

/** Joins the built service and its dependencies into a few files in `directory`, which the harness starts from now on. */
export async function startFromBundle(directory: string): Promise<void> {
  const outdir = join(directory, 'dist');
  await build({
    absWorkingDir: ROOT,
    entryPoints: SERVICE_ENTRY_POINTS,
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    external: LEFT_IN_PLACE,
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });
  cpSync(join(ROOT, CONSOLE_FOLDER), join(outdir, 'console'), { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(directory, 'package.json'));
  symlinkSync(join(ROOT, 'node_modules'), join(directory, 'node_modules'), 'junction');
  process.env.HARNESS_COMMAND = join(outdir, 'main.js');
}
