// Clicks, counts, stars, slopes and the other families, each beside its peers' point estimates.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Model } from '@crosshatch/contract';
import { essPerDraw } from '../harness/efficiency.js';
import { temporaryDirectory } from '../harness/processes.js';
import { significant } from '../harness/report.js';
import { deploy, withService } from '../harness/service.js';
import { timeFit, type Timed } from './measure.js';
import { FIVE_FACTORS, instEval, runPeer } from './peers.js';
import { logistic, responseFile, type Respond } from './responses.js';
import { median } from './statistics.js';

interface Contest {
  name: string;
  file(): string | Promise<string>;
  model: Model & { formula: string };
  /** In R. `formula` is ours unless it is given. */
  peer: { tools: readonly ('lmer' | 'glmer' | 'glmmTMB')[]; family?: string; formula?: string; zeroInflation?: string };
}

const SEEDS = [1, 2, 3];
const THREADS = [1, 2];
const GROUPS = '(1 | user) + (1 | item)';
/** What R takes to start and to read a file, which is allowed for when a slower peer is stopped. */
const R_START_SECONDS = 3;

async function likedOrNot(): Promise<string> {
  const path = join(temporaryDirectory(), 'liked.csv');
  writeFileSync(
    path,
    readFileSync(await instEval(), 'utf8').replace(/\d$/gm, (stars) => String(Number(stars >= '4'))),
  );
  return path;
}

async function star(): Promise<string> {
  const path = join(temporaryDirectory(), 'star.csv');
  await runPeer(['star', path]);
  return path;
}

function simulated(
  name: string,
  respond: Respond,
  model: Partial<Contest['model']>,
  peer: Partial<Contest['peer']>,
): Contest {
  return {
    name,
    file: () => responseFile(respond),
    model: { formula: `y ~ ${GROUPS}`, ...model },
    peer: { tools: ['glmmTMB'], ...peer },
  };
}

const BINOMIAL = { tools: ['glmmTMB', 'glmer'], family: 'binomial' } as const;
const LMER = { tools: ['lmer'] } as const;

const CLICKS_AND_COUNTS: Contest[] = [
  { name: 'liked', file: likedOrNot, model: { formula: 'y ~ (1 | s) + (1 | d)', family: 'bernoulli' }, peer: BINOMIAL },
  simulated(
    'rare clicks',
    ({ effects }, draw) => draw.event(logistic(effects - 5.25)),
    { family: 'bernoulli' },
    BINOMIAL,
  ),
  simulated(
    'covariate',
    ({ effects, x }, draw) => draw.event(logistic(effects - 2 + 0.5 * x)),
    { formula: `y ~ x + ${GROUPS}`, family: 'bernoulli' },
    BINOMIAL,
  ),
  simulated(
    'counts',
    ({ effects }, draw) => draw.poisson(Math.exp(effects - 0.5)),
    { family: 'poisson' },
    { ...BINOMIAL, family: 'poisson' },
  ),
];

const STARS_AND_SLOPES: Contest[] = [
  { name: 'stars', file: instEval, model: { ...FIVE_FACTORS, family: 'cumulative' }, peer: LMER },
  simulated(
    'slopes',
    ({ effects, x, slope }, draw) => effects + (0.5 + slope) * x + draw.normal(),
    { formula: 'y ~ x + (x | user) + (1 | item)' },
    LMER,
  ),
  { name: 'star', file: star, model: { formula: 'math ~ yrs + (yrs | id) + (yrs | sch) + (1 | tch)' }, peer: LMER },
];

const OTHER_FAMILIES: Contest[] = [
  simulated(
    'negbinomial',
    ({ effects }, draw) => draw.poisson(Math.exp(effects) * draw.gamma(2)),
    { family: 'negbinomial' },
    { family: 'nbinom2' },
  ),
  simulated(
    'student',
    ({ effects }, draw) => effects + draw.normal() / Math.sqrt(draw.gamma(2)),
    { family: 'student' },
    { family: 't_family' },
  ),
  simulated(
    'lognormal',
    ({ effects }, draw) => Math.exp(effects + draw.normal()),
    { family: 'lognormal' },
    { formula: `log(y) ~ ${GROUPS}` },
  ),
  simulated(
    'gamma',
    ({ effects }, draw) => Math.exp(effects) * draw.gamma(2),
    { family: 'gamma' },
    { family: 'Gamma("log")' },
  ),
  simulated(
    'beta',
    ({ effects }, draw) => draw.beta(logistic(effects / 2), 20),
    { family: 'beta' },
    { family: 'beta_family' },
  ),
  simulated(
    'beta_binomial',
    ({ effects }, draw) => draw.binomial(draw.beta(logistic(effects - 1), 8)),
    { family: 'beta_binomial', trials: 'n' },
    { family: 'betabinomial', formula: `cbind(y, n - y) ~ ${GROUPS}` },
  ),
  simulated(
    'zero_inflated_poisson',
    ({ effects }, draw) => draw.event(0.75) * draw.poisson(Math.exp(effects + 0.5)),
    { family: 'zero_inflated_poisson' },
    { family: 'poisson', zeroInflation: '~ 1' },
  ),
  simulated(
    'zero_inflated_negbinomial',
    ({ effects }, draw) => draw.event(0.75) * draw.poisson(Math.exp(effects + 1) * draw.gamma(3)),
    { family: 'zero_inflated_negbinomial' },
    { family: 'nbinom2', zeroInflation: '~ 1' },
  ),
  simulated(
    'probit',
    ({ effects }, draw) => Number(effects - 1 + draw.normal() > 0),
    { family: 'bernoulli', link: 'probit' },
    { family: 'binomial("probit")' },
  ),
  simulated(
    'cloglog',
    ({ effects }, draw) => draw.event(-Math.expm1(-Math.exp(effects - 2))),
    { family: 'bernoulli', link: 'cloglog' },
    { family: 'binomial("cloglog")' },
  ),
];

/** The fastest of each tool on one thread and on two. A run that is already slower than that, or than `most`, is stopped. */
async function fastestPeer(
  { model, peer }: Contest,
  path: string,
  most: number,
): Promise<{ seconds: number; all: string }> {
  const { formula = model.formula, family = 'gaussian', zeroInflation = '~ 0' } = peer;
  const times: string[] = [];
  let best = Infinity;
  for (const tool of peer.tools) {
    for (const threads of THREADS) {
      const bound = Math.min(best, most);
      const limit = bound < Infinity ? bound + R_START_SECONDS : 0;
      const seconds = await runPeer(
        ['time', tool, path, formula, family, zeroInflation, String(threads)],
        tool === 'glmmTMB' ? 1 : threads,
        limit,
      );
      times.push(
        `${tool} on ${threads}: ${seconds < Infinity ? `${significant(seconds)} s` : `over ${significant(bound)} s`}`,
      );
      best = Math.min(best, seconds);
    }
  }
  return { seconds: best, all: times.join(', ') };
}

/**
 * Returns how many times faster we are in each. ONLY names some of them, PEERS=0 leaves the peers out, and LEAD=5 stops a
 * peer once it has taken five times as long as we did.
 */
async function hold(contests: readonly Contest[]): Promise<number[]> {
  const ratios: number[] = [];
  const lead = Number(process.env.LEAD ?? Infinity);
  for (const contest of contests.filter(({ name }) => process.env.ONLY?.split(',').includes(name) ?? true)) {
    const path = await contest.file();
    const runs = await withService(deploy('embedded'), async ({ http }) => {
      // A running service has compiled its code.
      await timeFit(http, path, contest.model, { draws: 50 });
      const timed: Timed[] = [];
      for (const seed of SEEDS) timed.push(await timeFit(http, path, contest.model, { seed }));
      return timed;
    });
    const ours = median(runs.map(({ seconds }) => seconds));
    const of = (figure: (result: Timed['fit']['result']) => number): string =>
      significant(median(runs.map(({ fit }) => figure(fit.result))), 2);
    const peer =
      process.env.PEERS === '0' ? { seconds: NaN, all: 'no peer' } : await fastestPeer(contest, path, lead * ours);
    const ratio = Math.min(lead, peer.seconds / ours);
    ratios.push(ratio);
    console.log(
      `${contest.name}: ours ${significant(ours)} s (prepare ${of(({ timing }) => timing.prepareSeconds)}, sampling ${of(({ timing }) => timing.samplingSeconds)}, summary ${of(({ timing }) => timing.summarySeconds)}; ` +
        `${of(({ sampler }) => sampler.draws)} draws, ${of(essPerDraw)} ESS per draw; all converged: ${runs.every(({ fit }) => fit.result.converged)}); ${peer.all}; we are ${ratio === lead ? 'over ' : ''}${significant(ratio)} times faster`,
    );
  }
  return ratios;
}

export async function clicksAndCounts(): Promise<void> {
  const ratios = await hold(CLICKS_AND_COUNTS);
  console.log(
    `geometric mean: ${significant(ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length))}`,
  );
}

export async function starsAndSlopes(): Promise<void> {
  await hold(STARS_AND_SLOPES);
}

export async function otherFamilies(): Promise<void> {
  await hold(OTHER_FAMILIES);
}
