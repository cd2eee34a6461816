// Sampler options and their defaults.
import { ModelError } from '../messages/errors.js';
import type { Work } from '../model/cost.js';
import type { Algorithm, Scheme } from '../samplers/sampler.js';

export interface SamplerOptions {
  algorithm?: Algorithm;
  parameterExpansion?: boolean;
  chains?: number;
  seed?: number;
  /** Sweeps per chain. By default it grows with the autocorrelation that the chains show. */
  warmup?: number;
  /** Draws per chain. By default, as many as `targetEss` needs. */
  draws?: number;
  targetEss?: number;
  maxSeconds?: number;
}

export interface Settings extends Scheme {
  chains: number;
  seed: number;
  warmup: number | null;
  draws: number | null;
  targetEss: number;
  maxSeconds: number;
}

const MAX_CHAINS = 256;
/** Every draw of every parameter is kept in memory. */
export const MAX_TOTAL_DRAWS = 2_000_000;

const DEFAULT_TARGET_ESS = 1000;
/** The least that Vehtari et al. (2021) accept, which judges a run of fixed length. */
const FIXED_LENGTH_TARGET_ESS = 400;

/** For a run of fixed length, whose warm-up cannot grow if the chains prove slow. */
const FIXED_LENGTH_WARMUP = { gaussian: 100, link: 64 };

export function defaultWarmup({ draws }: Pick<Settings, 'draws'>, { engine, adaptationSweeps }: Work): number {
  return draws === null ? adaptationSweeps : Math.max(FIXED_LENGTH_WARMUP[engine], adaptationSweeps);
}

function check(isValid: boolean, field: keyof SamplerOptions, rule: string): void {
  if (!isValid) throw new ModelError('invalid_sampler', `"${field}" ${rule}.`, [field]);
}

function isWhole(value: number, least: number, most: number): boolean {
  return Number.isInteger(value) && value >= least && value <= most;
}

export function resolveSettings(options: SamplerOptions): Settings {
  const {
    algorithm = 'auto',
    parameterExpansion = false,
    chains = 4,
    warmup = null,
    draws = null,
    maxSeconds = 600,
  } = options;
  const seed = options.seed ?? crypto.getRandomValues(new Uint32Array(1))[0] >>> 1;
  const targetEss = options.targetEss ?? (draws === null ? DEFAULT_TARGET_ESS : FIXED_LENGTH_TARGET_ESS);
  const maxDraws = Math.floor(MAX_TOTAL_DRAWS / chains);

  check(['auto', 'collapsed', 'gibbs'].includes(algorithm), 'algorithm', 'must be auto, collapsed or gibbs');
  check(
    !parameterExpansion || algorithm !== 'auto',
    'parameterExpansion',
    'goes with the algorithms collapsed and gibbs; auto has no need of it',
  );
  check(isWhole(chains, 1, MAX_CHAINS), 'chains', `must be a whole number from 1 to ${MAX_CHAINS}`);
  check(Number.isSafeInteger(seed), 'seed', 'must be a whole number');
  check(
    warmup === null || isWhole(warmup, 0, MAX_TOTAL_DRAWS),
    'warmup',
    `must be a whole number from 0 to ${MAX_TOTAL_DRAWS}`,
  );
  check(
    draws === null || isWhole(draws, 1, maxDraws),
    'draws',
    `must be a whole number from 1 to ${maxDraws} with ${chains} chains`,
  );
  check(targetEss >= 1 && targetEss <= MAX_TOTAL_DRAWS / 2, 'targetEss', `must be from 1 to ${MAX_TOTAL_DRAWS / 2}`);
  check(maxSeconds > 0, 'maxSeconds', 'must be greater than 0');
  return { algorithm, parameterExpansion, chains, seed, warmup, draws, targetEss, maxSeconds };
}
