// A posterior predictive check: the histogram of the response beside those of data simulated from the fit.
import { quantile } from '../diagnostics/chains.js';
import type { Warning } from '../messages/errors.js';
import { sampleRows } from '../model/row-sample.js';
import { transformedResponse } from './cautions.js';
import type { Table } from '../model/table.js';
import { quickRandom } from '../random/seeded.js';
import type { JointDraws } from './joint-draws.js';
import { readKnownRows } from './known-rows.js';
import { RowWorkspace } from './row-workspace.js';

export interface Replication {
  /** Bin i holds the values from edges[i] up to edges[i + 1]. */
  edges: number[];
  observed: number[];
  replicated: { lower: number; median: number; upper: number }[];
  rowsUsed: number;
  warnings: Warning[];
}

const MAX_ROWS = 5000;
const REPLICATES = 100;
const BINS = 30;

/** They cover the middle 98% of both samples. Whole numbers get bins of a whole width, centred on them. */
function binEdges(observed: Float64Array, simulated: Float64Array): number[] {
  const samples = [observed.toSorted(), simulated.toSorted()];
  const [low, high] = [
    Math.min(...samples.map((values) => quantile(values, 0.01))),
    Math.max(...samples.map((values) => quantile(values, 0.99))),
  ];
  const isWhole = observed.every(Number.isInteger);
  const width = isWhole ? Math.max(1, Math.ceil((high - low) / BINS)) : (high - low) / BINS || 1;
  const start = isWhole ? Math.round(low) - 0.5 : low;
  return Array.from({ length: Math.max(1, Math.ceil((high - start) / width)) + 1 }, (_, bin) => start + bin * width);
}

/** What lies outside the edges counts in the end bins. */
function shares(values: Float64Array, edges: readonly number[]): number[] {
  const counts = edges.slice(1).map(() => 0);
  for (const value of values)
    counts[Math.min(counts.length - 1, Math.max(0, Math.floor((value - edges[0]) / (edges[1] - edges[0]))))]++;
  return counts.map((count) => count / values.length);
}

export function replicate(fit: JointDraws, table: Table): Replication {
  const { predictor, rows, sizes, frequencies, observed: all } = readKnownRows(fit, table);
  const random = quickRandom(1);
  const chosen = sampleRows(rows.length, frequencies, MAX_ROWS, random);
  const { row, predictive } = new RowWorkspace(fit);
  const simulate = predictive.simulator(row, random);
  const replicates = Array.from({ length: REPLICATES }, () => new Float64Array(chosen.length));
  chosen.forEach((index, place) => {
    predictor.draw(rows[index], row.predictor);
    row.size = sizes?.[index] ?? 1;
    replicates.forEach((values, copy) => (values[place] = simulate(Math.floor((copy * fit.count) / REPLICATES))));
  });

  const observed = Float64Array.from(chosen, (index) => all[index]);
  const edges = binEdges(observed, replicates[0]);
  const histograms = replicates.map((values) => shares(values, edges));
  const replicated = edges.slice(1).map((_, bin) => {
    const sorted = Float64Array.from(histograms, (histogram) => histogram[bin]).sort();
    return { lower: quantile(sorted, 0.05), median: quantile(sorted, 0.5), upper: quantile(sorted, 0.95) };
  });
  return {
    edges,
    observed: shares(observed, edges),
    replicated,
    rowsUsed: chosen.length,
    warnings: transformedResponse(fit, 'These bins'),
  };
}
