// Table 1 and the autocorrelation plots: every scheme on InstEval, with unknown precisions.
import { summariseDraws, type SamplerOptions, type Table } from '@crosshatch/sampler-core';
import { line, ruleY } from '@observablehq/plot';
import { meanAutocovariance } from '../../packages/sampler-core/dist/diagnostics/autocovariance.js';
import { buildModel } from '../../packages/sampler-core/dist/model/model.js';
import { advance } from '../../packages/sampler-core/dist/run/advance.js';
import { assess } from '../../packages/sampler-core/dist/run/assess.js';
import { planFit } from '../../packages/sampler-core/dist/run/plan.js';
import { runChains } from '../../packages/sampler-core/dist/run/schedule.js';
import { resolveSettings } from '../../packages/sampler-core/dist/run/settings.js';
import { chainsOf, traceLayout } from '../../packages/sampler-core/dist/run/trace.js';
import { writeFigure } from '../harness/plots.js';
import { markdownTable, significant } from '../harness/report.js';

const FACTORS = ['s', 'd', 'studage', 'lectage', 'dept'];
const MODEL = { response: 'y', factors: FACTORS, priors: { sd: 'flat', sigma: 'flat' } };
const RUN = { chains: 10, warmup: 1000, draws: 9000, seed: 1 };
const LAGS = [...Array(31).keys()];

const LOCATIONS = ['intercept', ...FACTORS.map((factor) => `ā ${factor}`)];
const SCALES = ['σ', ...FACTORS.map((factor) => `σ ${factor}`)];

interface Scheme {
  name: string;
  options: SamplerOptions;
  /** The paper's seconds per 1,000 sweeps, and its ESS per second for the locations and the scales. */
  published?: { seconds: number; ess: number[] };
}

const SCHEMES: Scheme[] = [
  {
    name: 'gibbs',
    options: { algorithm: 'gibbs' },
    published: { seconds: 13.2, ess: [0.07, 11.0, 2.12, 0.16, 0.21, 0.87, 60.9, 15.9, 36.8, 3.56, 2.53, 2.14] },
  },
  {
    name: 'collapsed',
    options: { algorithm: 'collapsed' },
    published: { seconds: 14.2, ess: [65.9, 42.1, 18.1, 70.5, 62.3, 35.0, 55.1, 14.7, 34.5, 17.7, 33.9, 2.51] },
  },
  {
    name: 'gibbs + PX',
    options: { algorithm: 'gibbs', parameterExpansion: true },
    published: { seconds: 13.5, ess: [0.06, 10.7, 2.02, 0.08, 0.11, 0.95, 59.6, 41.2, 43.9, 0.85, 0.58, 2.33] },
  },
  {
    name: 'collapsed + PX',
    options: { algorithm: 'collapsed', parameterExpansion: true },
    published: { seconds: 14.4, ess: [62.5, 44.1, 19.9, 62.9, 63.2, 34.6, 55.1, 38.0, 41.9, 19.2, 33.0, 2.96] },
  },
  { name: 'auto', options: { algorithm: 'auto' } },
];

export interface Measured extends Scheme {
  converged: boolean;
  secondsPerSweep: number;
  /** For the locations and then the scales. As in the paper, the ESS is that of single runs, averaged. */
  essPerSweep: number[];
  autocorrelations: number[][];
}

async function measure(table: Table, scheme: Scheme): Promise<Measured> {
  const plan = planFit(buildModel(table, MODEL), resolveSettings({ ...RUN, ...scheme.options }));
  let seconds = 0;
  const { trace, assessment } = await runChains(plan, {
    advance(stretch) {
      const startedAt = performance.now();
      const draws = advance(plan, stretch);
      seconds += (performance.now() - startedAt) / 1000;
      return draws;
    },
    assess: (drawn) => assess(plan, drawn),
  });
  const { averages } = traceLayout(plan.outline);
  const quantities = [
    0,
    ...FACTORS.map((_, factor) => averages + factor),
    averages - 1,
    ...FACTORS.map((_, factor) => 1 + factor),
  ];
  const series = quantities.map((quantity) => chainsOf(trace, quantity));
  return {
    ...scheme,
    converged: assessment.converged,
    secondsPerSweep: seconds / (RUN.chains * (RUN.warmup + RUN.draws)),
    essPerSweep: series.map(
      (chains) =>
        chains.reduce((total, chain) => total + (summariseDraws([chain]).essBulk ?? NaN), 0) / (RUN.chains * RUN.draws),
    ),
    autocorrelations: series
      .map(meanAutocovariance)
      .map((covariance) => LAGS.map((lag) => covariance(lag) / covariance(0))),
  };
}

export async function measureSchemes(table: Table): Promise<Measured[]> {
  const measured = [];
  for (const scheme of SCHEMES) measured.push(await measure(table, scheme));
  return measured;
}

/** The paper's runs have 10,000 sweeps, of which 9,000 count. */
function publishedPerSweep({ published }: Scheme, quantity: number): number | undefined {
  return published && ((published.ess[quantity] ?? NaN) * published.seconds * 10) / RUN.draws;
}

export function tableOne(measured: readonly Measured[]): string {
  const half = (names: readonly string[], offset: number): string =>
    markdownTable(
      ['scheme', ...names],
      measured.map((scheme) => [
        scheme.name,
        ...names.map((_, index) => {
          const published = publishedPerSweep(scheme, offset + index);
          return (
            significant(scheme.essPerSweep[offset + index] ?? NaN, 2) +
            (published ? ` (${significant(published, 2)})` : '')
          );
        }),
      ]),
    );
  const speeds = measured.map(({ name, converged, secondsPerSweep, essPerSweep, published }) => [
    name,
    significant(1000 * secondsPerSweep, 2) + (published ? ` (${published.seconds})` : ''),
    significant(Math.min(...essPerSweep) / secondsPerSweep, 2) + (published ? ` (${Math.min(...published.ess)})` : ''),
    converged ? 'converged' : 'not converged',
  ]);
  return [
    half(LOCATIONS, 0),
    half(SCALES, LOCATIONS.length),
    markdownTable(['scheme', 'seconds per 1,000 sweeps', 'worst ESS per second', 'verdict'], speeds),
  ].join('\n\n');
}

/** The entries of Table 1 where ours and the paper's differ by more than a factor of 1.5. */
export function largeDifferences(measured: readonly Measured[]): string {
  const rows = measured.flatMap((scheme) => {
    const entries = [...LOCATIONS, ...SCALES].flatMap((name, quantity) => {
      const ratio = (scheme.essPerSweep[quantity] ?? NaN) / (publishedPerSweep(scheme, quantity) ?? NaN);
      return Math.abs(Math.log(ratio)) > Math.log(1.5) ? `${name} ${significant(ratio, 2)}` : [];
    });
    return entries.length ? [[scheme.name, entries.join(', ')]] : [];
  });
  return markdownTable(['scheme', "ours over the paper's"], rows);
}

export function autocorrelationPlots(measured: readonly Measured[]): string {
  const figure = (file: string, description: string, names: readonly string[], offset: number): string => {
    const points = measured.flatMap(({ name: scheme, autocorrelations }) =>
      names.flatMap((quantity, index) =>
        (autocorrelations[offset + index] ?? []).map((value, lag) => ({ scheme, quantity, lag, value })),
      ),
    );
    return writeFigure(file, description, {
      width: 900,
      height: 480,
      marginRight: 100,
      marginBottom: 40,
      fx: { domain: names, label: null, padding: 0.15 },
      fy: { domain: measured.map(({ name }) => name), label: null, padding: 0.2 },
      x: { ticks: 3 },
      y: { domain: [0, 1], ticks: 2, label: 'autocorrelation' },
      marks: [
        ruleY([0], { stroke: '#bbb' }),
        line(points, { fx: 'quantity', fy: 'scheme', x: 'lag', y: 'value', stroke: 'scheme' }),
      ],
    });
  };
  return [
    figure('autocorrelation-locations', 'Autocorrelations of the intercept and the factor averages', LOCATIONS, 0),
    figure('autocorrelation-scales', 'Autocorrelations of the standard deviations', SCALES, LOCATIONS.length),
  ].join('\n\n');
}
