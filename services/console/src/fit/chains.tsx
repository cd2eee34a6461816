// Trace, rank and autocorrelation plots of one parameter.
import type { FitResult } from '@crosshatch/client';
import { line, ruleX, ruleY } from '@observablehq/plot';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useLoad } from '../api.js';
import { ACCENT, Chart } from '../parts/chart.js';
import { Choice } from '../parts/choice.js';
import { Loaded } from '../parts/states.js';

const TRACE_POINTS = 400;
const RANK_BINS = 12;
const LAGS = 20;
const SIZE = { height: 190, marginLeft: 46, marginTop: 12, color: { type: 'categorical' } } as const;

function trace(chains: readonly number[][]): object[] {
  return chains.flatMap((draws, chain) =>
    draws.flatMap((value, draw) => (draw % Math.ceil(draws.length / TRACE_POINTS) ? [] : { chain, draw, value })),
  );
}

/** Each chain's share of each band of the pooled ranks. */
function rankShares(chains: readonly number[][]): object[] {
  const pooled = chains
    .flatMap((draws, chain) => draws.map((value) => ({ chain, value })))
    .sort((left, right) => left.value - right.value);
  return [...Array(RANK_BINS).keys()].flatMap((bin) => {
    const band = pooled.slice((bin * pooled.length) / RANK_BINS, ((bin + 1) * pooled.length) / RANK_BINS);
    return chains.map((_, chain) => ({
      chain,
      rank: (bin + 0.5) / RANK_BINS,
      share: band.filter((draw) => draw.chain === chain).length / band.length,
    }));
  });
}

function autocorrelations(chains: readonly number[][]): object[] {
  const all = chains.flat();
  const mean = all.reduce((total, value) => total + value, 0) / all.length;
  const product = (lag: number): number =>
    chains.reduce(
      (sum, draws) =>
        draws.reduce((total, value, draw) => total + (value - mean) * ((draws[draw + lag] ?? mean) - mean), sum),
      0,
    );
  const squares = product(0);
  return [...Array(LAGS + 1).keys()].map((lag) => ({ lag, value: product(lag) / squares }));
}

export function ChainPlots({
  id,
  result: { parameters, sampler },
}: {
  id: string;
  result: FitResult;
}): JSX.Element | null {
  const free = parameters.filter(({ sd }) => sd > 0);
  const [name, setName] = useState(free.toSorted((left, right) => (left.essBulk ?? 0) - (right.essBulk ?? 0))[0]?.name);
  const loading = useLoad(
    async (signal) => {
      const values = name === undefined ? [] : ((await client().useFit(id).draws([name], { signal }))[name] ?? []);
      return Array.from({ length: sampler.chains }, (_, chain) =>
        values.slice(chain * sampler.draws, (chain + 1) * sampler.draws),
      );
    },
    [name],
  );
  if (name === undefined) return null;
  return (
    <section>
      <h2>Did the sampler work?</h2>
      <p class="muted">
        The colours are independent chains. They should overlap, share the ranks evenly, and forget their past quickly.
      </p>
      <div class="row">
        <Choice label="Parameter" options={free.map((parameter) => parameter.name)} value={name} onChange={setName} />
      </div>
      <Loaded from={loading}>
        {(chains) => (
          <div class="grid">
            <div>
              <h3>Trace</h3>
              <Chart
                label="Trace plot"
                options={{
                  ...SIZE,
                  x: { ticks: 4 },
                  y: { label: null, ticks: 5 },
                  marks: [
                    line(trace(chains), {
                      x: 'draw',
                      y: 'value',
                      stroke: 'chain',
                      strokeWidth: 0.7,
                      strokeOpacity: 0.8,
                    }),
                  ],
                }}
              />
            </div>
            <div>
              <h3>Share of each rank</h3>
              <Chart
                label="Rank plot"
                options={{
                  ...SIZE,
                  x: { ticks: 4, tickFormat: '%' },
                  y: { label: null, zero: true, ticks: 4, tickFormat: '%' },
                  marks: [
                    ruleY([1 / chains.length, 2 / chains.length], {
                      strokeOpacity: (_: number, index: number) => 0.6 * (1 - index),
                    }),
                    line(rankShares(chains), { x: 'rank', y: 'share', stroke: 'chain', curve: 'step' }),
                  ],
                }}
              />
            </div>
            <div>
              <h3>Autocorrelation</h3>
              <Chart
                label="Autocorrelation plot"
                options={{
                  ...SIZE,
                  x: { ticks: 4, inset: 6 },
                  y: { label: null, ticks: 4 },
                  marks: [
                    ruleY([0]),
                    ruleX(autocorrelations(chains), { x: 'lag', y: 'value', stroke: ACCENT, strokeWidth: 4 }),
                  ],
                }}
              />
            </div>
          </div>
        )}
      </Loaded>
    </section>
  );
}
