// Stores a dataset, a fit and a named model in each mode, and saves the raw keys and values as a fixture.
// Run it once for each new format version, and keep the older fixtures: npx tsx tools/stored-format.ts VERSION
import { mkdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { NamedModel } from '@crosshatch/contract';
import { WAIT } from './harness/http.js';
import { dumpStore } from './harness/raw-store.js';
import { deploy, MODES } from './harness/service.js';
import { simulateColumns } from './harness/simulate.js';

const FIXTURES = new URL('../test/fixtures/', import.meta.url);
const version = Number(process.argv[2]);
if (!Number.isInteger(version)) throw new Error('Usage: npx tsx tools/stored-format.ts VERSION');

const table = (seed: number): object => {
  const columns = simulateColumns({ rows: 40, users: 6, items: 4, seed });
  return { ...columns, x: columns.y.map((_, row) => row % 5) };
};
const model = { formula: 'y ~ x + (x | user) + (1 | item)' };
const sampler = { seed: 1, chains: 2, draws: 8 };

mkdirSync(FIXTURES, { recursive: true });
for (const mode of MODES) {
  const service = await deploy(mode);
  const { http } = service;
  const { id: dataset } = await http.upload(table(1));
  const {
    body: { currentFit },
  } = await http.put<NamedModel>(
    '/v1/models/kept',
    { dataset, model, sampler, promotion: { requireConverged: false } },
    WAIT,
  );
  await http.post('/v1/models/kept/observations', table(2));
  const requests: [method: string, path: string, body?: object][] = [
    ['GET', `/v1/datasets/${dataset}`],
    ['GET', `/v1/fits/${currentFit}`],
    ['GET', '/v1/models/kept'],
    ['GET', '/v1/models/kept/effects/user'],
    ['GET', '/v1/models/kept/draws?variables=sigma,r_item'],
    ['POST', '/v1/models/kept/predictions', { rows: [{ user: 1, item: 2, x: 3 }] }],
    ['POST', '/v1/models/kept/rankings', { factor: 'item', context: { user: 5, x: 0 }, excludeSeen: true }],
  ];
  const answers = [];
  for (const request of requests) answers.push({ request, body: (await http.send(...request)).body });
  await Promise.all(service.processes.map((running) => running.stop()));
  writeFileSync(
    new URL(`format-${version}-${mode}.json.gz`, FIXTURES),
    gzipSync(JSON.stringify({ answers, entries: await dumpStore(service.environment) })),
  );
  await service.stop();
}
