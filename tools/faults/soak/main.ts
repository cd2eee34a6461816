// Usage: npm run soak -- [--faults 200] [--seed 1]. Linux only.
import { parseArgs } from 'node:util';
import { soak } from './soak.js';

const { values } = parseArgs({
  options: { faults: { type: 'string', default: '200' }, seed: { type: 'string', default: '1' } },
});
const [faults, seed] = [Number(values.faults), Number(values.seed)];
if (!Number.isInteger(faults) || faults < 1 || !Number.isInteger(seed))
  throw new Error('--faults and --seed take whole numbers, and there must be a fault.');
const { lost, detail } = await soak(faults, seed, console.log);
console.log(`${lost ? 'FAIL' : 'ok  '} lost ${lost}: ${detail}`);
process.exit(Number(lost > 0));
