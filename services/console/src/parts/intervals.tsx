import { dot, ruleX, ruleY } from '@observablehq/plot';
import type { JSX } from 'preact';
import { shortened } from '../format.js';
import { ACCENT, Chart } from './chart.js';

interface Row {
  name: string;
  centre: number;
  lower: number;
  upper: number;
}

const MAX_NAME = 16;

/** A dot and an interval on each line. `zero` draws the line of no difference. */
export function Intervals({
  label,
  axis,
  rows,
  zero = false,
}: {
  label: string;
  axis: string;
  rows: readonly Row[];
  zero?: boolean;
}): JSX.Element {
  // Two long names may end up alike, so a line goes by its place.
  const names = rows.map(({ name }) => shortened(name, MAX_NAME));
  const y = (_: Row, place: number): number => place;
  return (
    <Chart
      label={label}
      options={{
        height: 56 + 26 * rows.length,
        marginTop: 8,
        marginLeft: 16 + 7 * Math.max(...names.map(({ length }) => length)),
        x: { label: axis, labelAnchor: 'center', labelArrow: 'none', ticks: 4, grid: true, inset: 10 },
        y: { type: 'point', label: null, tickSize: 0, tickFormat: (place: number) => names[place] },
        marks: [
          ruleX(zero ? [0] : []),
          ruleY(rows, { y, x1: 'lower', x2: 'upper', stroke: ACCENT, strokeWidth: 2 }),
          dot(rows, { y, x: 'centre', fill: ACCENT, r: 4, title: 'name' }),
        ],
      }}
    />
  );
}
