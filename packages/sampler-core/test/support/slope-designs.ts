// Gaussian models with slopes that between them reach every part of their engine.
import { levels, randomDesign, randomSource } from './designs.js';

/** `terms` gives each factor's runs of correlated coefficients, in which `1` is the intercept. */
export const SLOPE_DESIGNS = {
  'a panel with a few schedules': {
    design: { rows: 120, factors: { a: levels(30) }, complete: true },
    terms: { a: [['1', 'visit']] },
  },
  'crossed and weighted': {
    design: { rows: 200, factors: { a: levels(30), b: levels(24), c: levels(50) }, weighted: true },
    terms: { a: [['1', 'x', 'z']], b: [['1'], ['x']], c: [['1']] },
  },
  'three tiers with covariates of their own': {
    design: { rows: 220, factors: { a: levels(22), b: levels(2, 'a'), c: levels(2, 'b'), d: levels(4) } },
    terms: { a: [['1', 'x']], b: [['z']], c: [['1']], d: [['1', 'z']] },
  },
  'two small factors with slopes': {
    design: { rows: 120, factors: { a: levels(50), b: levels(5), c: levels(4) } },
    terms: { a: [['1']], b: [['1', 'x', 'z']], c: [['1', 'x']] },
  },
  'many rows in each cell of a disconnected design': {
    design: { rows: 400, factors: { a: levels(3), b: levels(3) }, communities: 8 },
    terms: { a: [['1', 'x']], b: [['1', 'x']] },
  },
  'five coefficients': {
    design: { rows: 60, factors: { a: levels(4) } },
    terms: { a: [['1', 'x', 'z', 'visit', 'x:z']] },
  },
};

export function slopeProblem(name) {
  const { design, terms } = SLOPE_DESIGNS[name];
  const columns = randomDesign(3, design);
  const random = randomSource(4);
  columns.x = columns.a.map(() => 0.5 + random.normal());
  columns.z = columns.a.map(() => random.normal());
  columns.visit = columns.a.map((_, row) => (row % 30 < 4 ? 1 : Math.floor(row / 30)) / 2);
  columns.kind = columns.a.map(() => ['p', 'q', 'r'][random.below(3)]);
  const groupings = Object.entries(terms).flatMap(([factor, runs]) =>
    runs.map((run) => `(${(run[0] === '1' ? run : ['0', ...run]).join(' + ')} | ${factor})`),
  );
  return {
    columns,
    terms,
    model: { formula: `y ~ kind + x + ${groupings.join(' + ')}`, ...(columns.w && { weights: 'w' }) },
    fixedRow: (row) => [1, Number(columns.kind[row] === 'q'), Number(columns.kind[row] === 'r'), columns.x[row]],
    valueOf: (coefficient, row) =>
      coefficient.split(':').reduce((product, part) => product * (part === '1' ? 1 : columns[part][row]), 1),
  };
}
