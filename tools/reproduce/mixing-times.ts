// Figure 1, and the mixing times on InstEval.
import { analyseMixing, tableFromColumns, type MixingAnalysis, type Table } from '@crosshatch/sampler-core';
import { seededRandom } from '@crosshatch/sampler-core/simulate';
import { dot, line, text } from '@observablehq/plot';
import { writeFigure } from '../harness/plots.js';
import { markdownTable, significant } from '../harness/report.js';

const SIZES = [50, 500, 1000, 2000];
const OBSERVED = 0.1;
const HEADER = ['Gibbs', 'theory', 'collapsed', 'theory', 'auto'];

/** As printed in the paper, to one decimal. */
const PUBLISHED = [
  { factors: ['s', 'd'], times: [68.9, 66.1, 7.8, 8.3] },
  { factors: ['s', 'dept'], times: [5245.6, 5245.4, 4.8, 5.0] },
  { factors: ['s', 'd', 'studage', 'lectage', 'service', 'dept'], times: [36687.0, 36711.5, 137.2, null] },
];

function timesOf({ gibbs, collapsed, auto }: MixingAnalysis): (number | null)[] {
  return [gibbs.mixingTime, gibbs.theory, collapsed.mixingTime, collapsed.theory, auto.mixingTime];
}

function randomCells(size: number): Table {
  const random = seededRandom(size);
  const cells = [...Array(size * size).keys()].filter(() => random.uniform() < OBSERVED);
  return tableFromColumns({
    y: cells.map(() => 0),
    a: cells.map((cell) => cell % size),
    b: cells.map((cell) => Math.floor(cell / size)),
  });
}

export function figureOne(): string {
  const results = SIZES.map((size) => ({
    size,
    analysis: analyseMixing(randomCells(size), { response: 'y', factors: ['a', 'b'] }),
  }));
  const points = results.flatMap(({ analysis }) =>
    (['gibbs', 'collapsed'] as const).map((sampler) => ({ sampler, rows: analysis.rowsUsed, ...analysis[sampler] })),
  );
  const figure = writeFigure('mixing-by-size', 'Mixing time against the number of observations', {
    marginRight: 80,
    marginBottom: 40,
    x: { type: 'log', label: 'observations' },
    y: { type: 'log', label: 'mixing time (dots: exact; lines: Theorem 4)', grid: true },
    marks: [
      line(points, { x: 'rows', y: 'theory', stroke: 'sampler' }),
      dot(points, { x: 'rows', y: 'mixingTime', fill: 'sampler', r: 4 }),
      text(points.slice(-2), { x: 'rows', y: 'mixingTime', text: 'sampler', dx: 10, textAnchor: 'start' }),
    ],
  });
  const rows = results.map(({ size, analysis }) => [
    size,
    significant(analysis.rowsUsed, 6),
    ...timesOf(analysis).map((time) => significant(time, 4)),
  ]);
  return `${figure}\n\n${markdownTable(['levels', 'observations', ...HEADER], rows)}`;
}

export function instEvalMixingTimes(table: Table): string {
  const rows = PUBLISHED.map(({ factors, times }) => [
    factors.join(', '),
    ...timesOf(analyseMixing(table, { response: 'y', factors })).map((time, index) => {
      const published = times[index];
      return (
        significant(time, time !== null && time > 1000 ? 6 : 5) + (published ? ` (${significant(published, 6)})` : '')
      );
    }),
  ]);
  return markdownTable(['factors', ...HEADER], rows);
}
