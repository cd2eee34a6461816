// Joins the built workspaces into dist/, which is what the installable package holds.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { CONSOLE_FOLDER, SERVICE_ENTRY_POINTS } from './entry-points.js';

/** @type {{ dependencies: Record<string, string> }} */
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { ...SERVICE_ENTRY_POINTS, client: 'packages/client/dist/index.js' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  external: Object.keys(dependencies),
  metafile: true,
});
const strays = Object.keys(metafile.inputs).filter((path) => path.startsWith('node_modules/'));
if (strays.length) throw new Error(`The root package.json must depend on the package of ${strays[0]}`);
cpSync(CONSOLE_FOLDER, 'dist/console', { recursive: true });

for (const name of ['client', 'contract']) {
  for (const file of readdirSync(`packages/${name}/dist`).filter((entry) => entry.endsWith('.d.ts'))) {
    const types = readFileSync(`packages/${name}/dist/${file}`, 'utf8').replaceAll(
      "'@crosshatch/contract'",
      "'../contract/index.js'",
    );
    mkdirSync(`dist/types/${name}`, { recursive: true });
    writeFileSync(`dist/types/${name}/${file}`, types);
  }
}
