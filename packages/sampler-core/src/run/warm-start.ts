// Starts a refit near an earlier fit's posterior, but spread more widely than it, so that R-hat can still find fault.
import type { Arena } from '../kernels/arena.js';
import { LANES } from '../kernels/kernels.js';
import { addMultiple } from '../math/vectors.js';
import type { Model } from '../model/model.js';
import { scaleName } from '../model/parameters.js';
import type { Random } from '../random/random.js';
import type { Sampler } from '../samplers/sampler.js';
import { isFree, setScale } from '../samplers/shared/scale.js';
import { shearsOf } from './user-terms.js';
import type { EarlierLatent } from './latent-start.js';

export interface EarlierFit {
  parameters: readonly { name: string; q5: number; median: number; q95: number }[];
  terms: readonly {
    name: string;
    labels: readonly string[];
    coefficients: readonly { name: string; mean: Float64Array; sd: Float64Array }[];
  }[];
  latent?: EarlierLatent;
}

/** For one coefficient of a term, in standard units: where its log σ and its levels start, and how widely. */
export interface WarmEffect {
  /** Null for an effect that centring changes: summaries in the user's terms do not tell its σ, nor its spreads. */
  logScale: number | null;
  logScaleSpread: number;
  /** By position. The spread is NaN for a level that is new. */
  centres: Float64Array;
  spreads: Float64Array;
}

/** In posterior standard deviations. */
const DISPERSION = 3;
/** In e-folds: the data have changed, and a posterior near 0 has a long tail in the logarithm. */
const SCALE_SPREAD = { least: 0.1, most: 1 };
const NORMAL_90_WIDTH = 3.29;

/** By term and then coefficient; null where the earlier fit had no such effect. Levels are matched by label. */
export function matchEarlierFit(
  arena: Arena,
  { factors, outline }: Model,
  positionOfLevel: readonly Int32Array[],
  earlier: EarlierFit,
): (WarmEffect | null)[] {
  const warm = outline.terms.flatMap(({ name, levels, coefficients }, term): (WarmEffect | null)[] => {
    const before = earlier.terms.find((other) => other.name === name);
    const levelBefore = new Map(before?.labels.map((label, level) => [label, level]));
    return coefficients.map(({ name: coefficient, unit }) => {
      const effects = before?.coefficients.find((other) => other.name === coefficient);
      const scale = earlier.parameters.find((other) => other.name === scaleName(name, coefficient));
      if (!effects || !scale) return null;
      const [centres, spreads] = [arena.doubles(levels), arena.doubles(levels).fill(NaN)];
      factors[term].labels.forEach((label, level) => {
        const old = levelBefore.get(label);
        if (old === undefined) return;
        centres[positionOfLevel[term][level]] = effects.mean[old] / unit;
        spreads[positionOfLevel[term][level]] = (DISPERSION * effects.sd[old]) / unit;
      });
      const spread = (DISPERSION * Math.log(scale.q95 / scale.q5)) / NORMAL_90_WIDTH;
      return {
        logScale: Math.log(scale.median / unit),
        logScaleSpread: Math.min(SCALE_SPREAD.most, Math.max(SCALE_SPREAD.least, spread)),
        centres,
        spreads,
      };
    });
  });
  for (const { target, source, weight } of shearsOf(outline).reverse()) {
    const [changed, slope] = [warm[target], warm[source]];
    if (!changed || !slope) continue;
    addMultiple(changed.centres, -weight, slope.centres);
    changed.logScale = null;
  }
  return warm;
}

export function placeNearEarlierFit(
  { effects, scales }: Sampler,
  warm: readonly (WarmEffect | null)[],
  random: Random,
): void {
  warm.forEach((start, effect) => {
    if (!start) return;
    const [scale, levels] = [scales[effect], effects[effect]];
    for (let lane = 0; isFree(scale) && start.logScale !== null && lane < LANES; lane++)
      setScale(scale, lane, start.logScale + start.logScaleSpread * random.normal(lane));
    random.fillNormal(levels);
    for (let i = 0; i < levels.length; i++) {
      const spread = start.spreads[i >> 1];
      const widest = Math.exp(scale.logScale[i & 1]);
      const isKnown = start.logScale === null ? spread < widest : !Number.isNaN(spread);
      levels[i] = start.centres[i >> 1] + levels[i] * (isKnown ? spread : widest);
    }
  });
}
