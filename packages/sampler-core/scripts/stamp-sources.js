// Writes a hash of the core's sources into a module, so that a checkpoint can tell whether the same code would continue it.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

const sources = ['src', 'assembly', 'scripts']
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`))
  .filter((path) => /\.[jt]s$/.test(path) && !path.endsWith('stamp.generated.ts'));
const hash = createHash('sha256');
for (const path of ['package.json', ...sources.sort()]) hash.update(path).update(readFileSync(path));
writeFileSync('src/run/stamp.generated.ts', `export const SOURCES_HASH: string = '${hash.digest('hex')}';\n`);
