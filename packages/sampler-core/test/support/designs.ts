// Seeded random designs, with their responses drawn from the model.
import { seededRandom } from '../../dist/random/seeded.js';

export function randomSource(seed) {
  const random = seededRandom(seed);
  return { ...random, below: (count) => Math.floor(count * random.uniform()) };
}

export const levels = (count, within) => ({ levels: count, within });

/**
 * Each factor is `levels(count)`, and `within` names an earlier one to nest it in. With `communities`, no level is shared
 * between them. Low levels are more common than high ones, unless the design is `complete`.
 */
export function randomDesign(seed, { rows, factors, weighted = false, communities = 1, complete = false }) {
  const random = randomSource(seed);
  const columns = Object.fromEntries(Object.keys(factors).map((name) => [name, []]));
  for (let row = 0; row < rows; row++) {
    const community = random.below(communities);
    let rest = row;
    for (const [name, { levels: count, within }] of Object.entries(factors)) {
      const level = complete ? rest % count : Math.floor(count * random.uniform() ** 1.5);
      rest = Math.floor(rest / count);
      columns[name].push(`${within ? columns[within][row] : community}.${level}`);
    }
  }
  if (weighted) columns.w = Array.from({ length: rows }, () => Math.exp(1 + random.normal()));
  return columns;
}

export function simulateResponse(random, columns, { intercept, sds, sigma }) {
  const effects = {};
  for (const [name, sd] of Object.entries(sds)) {
    effects[name] = new Map([...new Set(columns[name])].map((label) => [label, sd * random.normal()]));
  }
  const names = Object.keys(sds);
  const y = columns[names[0]].map((_, row) => {
    const mean = names.reduce((total, name) => total + effects[name].get(columns[name][row]), intercept);
    return mean + (sigma / Math.sqrt(columns.w?.[row] ?? 1)) * random.normal();
  });
  return { y, effects };
}

export function modelOf(columns, priors) {
  const factors = Object.keys(columns).filter((name) => name !== 'y' && name !== 'w');
  return { response: 'y', factors, priors, ...(columns.w && { weights: 'w' }) };
}

export const SCHEMES = [
  { algorithm: 'auto' },
  { algorithm: 'collapsed' },
  { algorithm: 'collapsed', parameterExpansion: true },
  { algorithm: 'gibbs' },
  { algorithm: 'gibbs', parameterExpansion: true },
];

export function schemeName({ algorithm, parameterExpansion }) {
  return algorithm + (parameterExpansion ? ' + PX' : '');
}
