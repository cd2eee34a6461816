// Installs the package outside the checkout, from its tarball and from a git URL, and uses it. It needs the registry.
// The git URL gives what is committed.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { Http } from './harness/http.js';
import { launch, temporaryDirectory } from './harness/processes.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?:package|lifecycle|config_local)/.test(name)),
);

async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

async function pack(...options: string[]): Promise<string> {
  const directory = temporaryDirectory();
  return join(
    directory,
    (await run(ROOT, 'npm', 'pack', '--pack-destination', directory, ...options)).trim().split('\n').at(-1) ?? '',
  );
}

async function install(source: string): Promise<string> {
  const directory = temporaryDirectory();
  writeFileSync(join(directory, 'package.json'), '{"type": "module"}');
  await run(directory, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  return directory;
}

async function checkService(name: string, source: string): Promise<void> {
  const directory = await install(source);
  const command = join(directory, 'node_modules', '.bin', 'crosshatch');
  const server = await launch(
    command,
    ['serve'],
    { ...env, PORT: '0', CROSSHATCH_DATA_DIR: temporaryDirectory() },
    /serving at \S+ /,
  );
  const http = new Http(/serving at (\S+)/.exec(server.output())?.[1] ?? '');
  for (const path of ['/', '/assets/main.js', '/docs', '/assets/swagger/swagger-ui-bundle.js'])
    assert.equal((await http.get(path)).status, 200);
  writeFileSync(join(directory, 'ratings.csv'), (await http.get<string>('/v1/examples/ratings.csv')).body);
  const useClient = `import { Crosshatch } from 'crosshatch/client';
    const client = new Crosshatch('${http.url}');
    const { id } = await client.upload(await client.exampleTable());
    console.log((await client.fit({ dataset: id, model: { formula: 'rating ~ (1 | student)' } })).result.converged);`;
  assert.equal(await run(directory, 'node', '--input-type=module', '-e', useClient), 'true\n');
  await server.stop();
  assert.match(await run(directory, command, 'fit', 'ratings.csv', 'rating ~ (1|student) + (1|lecturer)'), /Converged/);
  console.log(`ok   serve, fit and the client, from ${name}`);
}

async function checkTarballs(): Promise<void> {
  await checkService('the tarball', await pack());
  const useLibrary = `import { fit, tableFromColumns } from '@crosshatch/sampler-core';
    const table = tableFromColumns({ g: [...'aabbccddee'], y: [1, 2, 4, 3, 7, 5, 9, 8, 2, 4] });
    console.log((await fit(table, { formula: 'y ~ (1 | g)' })).result.converged);`;
  assert.equal(
    await run(
      await install(await pack('-w', '@crosshatch/sampler-core')),
      'node',
      '--input-type=module',
      '-e',
      useLibrary,
    ),
    'true\n',
  );
  console.log('ok   sampler-core alone, from its tarball');
}

await Promise.all([checkTarballs(), checkService('a git URL', `git+${pathToFileURL(ROOT).href}`)]);
console.log('3 passed, 0 failed');
