// The verdict, where the variance comes from, and the parameters.
import type { FitResult } from '@crosshatch/client';
import { barX, ruleY, text } from '@observablehq/plot';
import type { JSX } from 'preact';
import { count, estimate, failedChecks, percent, range, shortened } from '../format.js';
import { ACCENT, Chart } from '../parts/chart.js';
import { Notice, Warnings } from '../parts/states.js';
import { Table } from '../parts/table.js';

function VarianceShares({ result: { varianceShares, model } }: { result: FitResult }): JSX.Element {
  const shares = varianceShares
    .map((share, index) => ({ ...share, index }))
    .sort(
      (left, right) => Number(left.kind === 'residual') - Number(right.kind === 'residual') || right.mean - left.mean,
    );
  const [largest, residual] = [shares[0], shares.at(-1)];
  const nameOf = (index: number): string =>
    varianceShares[index]?.kind === 'residual' ? 'everything else' : shortened(varianceShares[index]?.name ?? '', 15);
  return (
    <>
      <h2>Where the variance comes from</h2>
      {largest && residual && (
        <p>
          Among the groups, <strong>{largest.name}</strong> matters most, with {percent(largest.mean)} of the variance
          {model.link === 'identity' ? '' : ' on the latent scale'}. The groups leave {percent(residual.mean)}{' '}
          unexplained. Lines are 90% intervals.
        </p>
      )}
      <Chart
        label={`Shares of the variance: ${shares.map(({ index, mean }) => `${nameOf(index)} ${percent(mean)}`).join(', ')}`}
        options={{
          height: 50 + 34 * shares.length,
          marginLeft: 112,
          marginRight: 40,
          x: { domain: [0, 1], tickFormat: '%', ticks: [0, 0.5, 1], grid: true, label: null },
          y: { domain: shares.map(({ index }) => index), tickFormat: nameOf, tickSize: 0, label: null, padding: 0.25 },
          marks: [
            barX(shares, {
              x: 'mean',
              y: 'index',
              fill: ({ kind }: { kind: string }) => (kind === 'residual' ? 'var(--line)' : ACCENT),
              rx: 3,
            }),
            ruleY(shares, { x1: 'q5', x2: 'q95', y: 'index', strokeWidth: 1.5 }),
            text(shares, {
              x: 'q95',
              y: 'index',
              text: ({ mean }: { mean: number }) => percent(mean),
              dx: 6,
              textAnchor: 'start',
            }),
          ],
        }}
      />
    </>
  );
}

export function Verdict({ result }: { result: FitResult }): JSX.Element {
  const { converged, warnings, rowsUsed, terms } = result;
  const misfits = warnings.filter(({ code }) => failedChecks(result).includes(code));
  return (
    <section>
      {misfits.map(({ message }) => (
        <Notice tone="bad" title="The model does not suit the data.">
          {message}
        </Notice>
      ))}
      {converged ? (
        <Notice tone="good" title="The fit converged.">
          Independent runs agree on these numbers, from {count(rowsUsed)} rows.
        </Notice>
      ) : (
        <Notice tone="bad" title="The fit did not converge.">
          Do not rely on these numbers.
        </Notice>
      )}
      <Warnings warnings={warnings.filter((warning) => !misfits.includes(warning))} />
      {terms.length > 0 && <VarianceShares result={result} />}
    </section>
  );
}

export function Parameters({ result }: { result: FitResult }): JSX.Element {
  return (
    <section>
      <h2>Parameters</h2>
      <p class="muted">
        <code>b_</code> is an overall effect, and <code>sd_</code> is how far a group's members typically are from the
        average.
      </p>
      <Table
        label="Parameters"
        items={result.parameters}
        columns={[
          ['Parameter', ({ name }) => <code>{name.split(/(?<=__)/).map((part) => [part, <wbr />])}</code>],
          ['Estimate', ({ mean, sd }) => estimate(mean, sd)],
          ['90% interval', ({ q5, q95, sd }) => range(q5, q95, sd)],
          ['Effective draws', ({ essBulk }) => count(essBulk)],
          ['R-hat', ({ rhat }) => rhat?.toFixed(3) ?? '–'],
        ]}
      />
    </section>
  );
}
