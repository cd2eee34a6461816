// Means as a curve with its band, or as a dot and an interval for each label.
import type { Means } from '@crosshatch/client';
import { areaY, lineY } from '@observablehq/plot';
import type { JSX } from 'preact';
import { ACCENT, Chart } from '../parts/chart.js';
import { CsvButton } from '../parts/download.js';
import { Intervals } from '../parts/intervals.js';
import { axisTitle, labelOf, type Item, type Units } from './wording.js';

const SUMMARY = ['mean', 'sd', 'median', 'lower', 'upper'] as const;

function scaled({ factor }: Units, { median, lower, upper }: Item): Record<'centre' | 'lower' | 'upper', number> {
  return { centre: factor * median, lower: factor * lower, upper: factor * upper };
}

export function Curve({ units, column, items }: { units: Units; column: string; items: Item[] }): JSX.Element {
  const points = items.map((item) => ({ x: item.at[column], ...scaled(units, item) }));
  // Dates come as the file spells them.
  const dates = points.flatMap(({ x }) => (typeof x === 'string' ? x : []));
  const scale = dates.length
    ? { type: 'point' as const, domain: dates, ticks: [dates[0], dates.at(-1)], inset: 24 }
    : { ticks: 5, tickFormat: labelOf };
  return (
    <Chart
      label={`The effect of ${column}`}
      options={{
        height: 220,
        marginTop: 28,
        marginLeft: 48,
        x: { label: column, ...scale },
        y: { label: axisTitle(units), ticks: 5, grid: true },
        marks: [
          areaY(points, { x: 'x', y1: 'lower', y2: 'upper', fill: ACCENT, fillOpacity: 0.2 }),
          lineY(points, { x: 'x', y: 'centre', stroke: ACCENT, strokeWidth: 2 }),
        ],
      }}
    />
  );
}

export function Dots({ units, label, items }: { units: Units; label: string; items: Item[] }): JSX.Element {
  const rows = items.map((item) => ({ name: Object.values(item.at).map(labelOf).join(' · '), ...scaled(units, item) }));
  return <Intervals label={label} axis={axisTitle(units)} rows={rows} />;
}

export function MeansDownloads({ name, means: { items, contrasts } }: { name: string; means: Means }): JSX.Element {
  const columns = Object.keys(items[0]?.at ?? {});
  const cells = (at: Item['at']): Item['at'][string][] => columns.map((column) => at[column] ?? null);
  const numbers = (summary: Omit<Item, 'at'>): number[] => SUMMARY.map((field) => summary[field]);
  return (
    <div class="row">
      <CsvButton
        name={`means-${name}`}
        title="Means"
        rows={[[...columns, ...SUMMARY], ...items.map((item) => [...cells(item.at), ...numbers(item)])]}
      />
      <CsvButton
        name={`differences-${name}`}
        title="Differences"
        rows={[
          [...columns, ...columns.map((column) => `less ${column}`), ...SUMMARY, 'probabilityPositive'],
          ...contrasts.map((one) => [
            ...cells(one.first),
            ...cells(one.second),
            ...numbers(one),
            one.probabilityPositive,
          ]),
        ]}
      />
    </div>
  );
}
