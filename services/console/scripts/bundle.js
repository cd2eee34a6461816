// Gathers everything that a browser loads into dist/console.
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

cpSync('public', 'dist/console', { recursive: true });
for (const file of ['swagger-ui-bundle.js', 'swagger-ui.css', 'LICENSE']) {
  cpSync(createRequire(import.meta.url).resolve(`swagger-ui-dist/${file}`), `dist/console/swagger/${file}`);
}
await build({
  entryPoints: ['dist/main.js', 'dist/docs.js'],
  outdir: 'dist/console',
  bundle: true,
  minify: true,
  format: 'esm',
});
