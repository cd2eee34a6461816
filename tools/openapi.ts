// Writes openapi.yaml from the running service, or with --check fails if the file is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { deploy } from './harness/service.js';

const FILE = new URL('../openapi.yaml', import.meta.url);

const service = await deploy('embedded');
const { body: generated } = await service.http.get<string>('/openapi.yaml');
await service.stop();

if (!process.argv.includes('--check')) {
  writeFileSync(FILE, generated);
} else if (readFileSync(FILE, 'utf8') !== generated) {
  console.error('openapi.yaml is out of date. Run "npm run openapi".');
  process.exitCode = 1;
}
