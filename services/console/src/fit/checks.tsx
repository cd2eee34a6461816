// Whether the model suits the data.
import type { FitResult } from '@crosshatch/client';
import type { JSX } from 'preact';
import { percent } from '../format.js';
import { Table } from '../parts/table.js';

const TITLES: Partial<Record<string, string>> = {
  outliers: 'Furthest row, in standard deviations',
  overdispersion: 'Variance, over what the model allows',
  excess_zeros: 'Rows that are 0',
};

export function Checks({ result: { checks } }: { result: FitResult }): JSX.Element | null {
  if (!checks) return null;
  const shown = (name: string, value: number): string => (name === 'excess_zeros' ? percent(value) : value.toFixed(2));
  return (
    <section>
      <h2>Checks</h2>
      <p class="muted">A check fails only where the data surely differ from simulated data, by enough to matter.</p>
      <Table
        label="Checks"
        items={checks}
        columns={[
          ['Check', ({ name }) => TITLES[name] ?? name],
          [
            'Result',
            ({ passed }) => <span class={`status ${passed ? 'good' : 'bad'}`}>{passed ? 'passed' : 'failed'}</span>,
          ],
          ['In the data', ({ name, observed }) => shown(name, observed)],
          ['Simulated', ({ name, lower, upper }) => `${shown(name, lower)} to ${shown(name, upper)}`],
        ]}
      />
    </section>
  );
}
