import { dot, rectY, ruleX } from '@observablehq/plot';
import type { JSX } from 'preact';
import { client, useLoad } from '../api.js';
import { ACCENT, Chart } from '../parts/chart.js';
import { Loaded, Warnings } from '../parts/states.js';

export function ReplicationCheck({ id }: { id: string }): JSX.Element {
  const loading = useLoad(
    async (signal) => {
      const { edges, observed, replicated, warnings } = await client().useFit(id).replications({ signal });
      const bins = replicated.map((interval, bin) => {
        const [from = 0, to = 0] = edges.slice(bin);
        return { ...interval, from, to, centre: (from + to) / 2, observed: observed[bin] };
      });
      return { bins, warnings: warnings.filter(({ code }) => code === 'transformed_response') };
    },
    [id],
  );
  return (
    <section>
      <h2>Does the model look like the data?</h2>
      <p class="muted">
        Bars are your data. Dots are data simulated from the fit. Where they are far apart, another kind of outcome may
        suit better.
      </p>
      <Loaded from={loading}>
        {({ bins, warnings }) => (
          <>
            <Warnings warnings={warnings} />
            <Chart
              label="Observed and simulated outcomes"
              options={{
                height: 220,
                marginTop: 28,
                x: { label: 'outcome' },
                y: { label: 'share of rows', tickFormat: '%', ticks: 5, grid: true },
                marks: [
                  rectY(bins, { x1: 'from', x2: 'to', y: 'observed', fill: 'var(--line)', inset: 1 }),
                  ruleX(bins, { x: 'centre', y1: 'lower', y2: 'upper', stroke: ACCENT, strokeWidth: 2 }),
                  dot(bins, { x: 'centre', y: 'median', fill: ACCENT }),
                ],
              }}
            />
          </>
        )}
      </Loaded>
    </section>
  );
}
