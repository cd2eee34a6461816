// Undoes the centring of slopes in each draw, before anything is kept of it. It is still in standard units.
import type { Arena } from '../kernels/arena.js';
import type { Kernels, Lanes } from '../kernels/kernels.js';
import type { Shear } from '../model/centring.js';
import type { ModelOutline } from '../model/model.js';
import { correlationName, scaleName } from '../model/parameters.js';
import { copy } from '../samplers/shared/level-algebra.js';
import { effectsOf } from './trace.js';

/** Those of all terms, between the effects of the whole model. */
export function shearsOf({ terms }: ModelOutline): Shear[] {
  let end = 0;
  return terms.flatMap(({ coefficients, shears }) => {
    const first = (end += coefficients.length) - coefficients.length;
    return shears.map(({ target, source, weight }) => ({ target: first + target, source: first + source, weight }));
  });
}

/** For each effect, room for its levels in the user's terms; null where those are the sampler's own. */
export function createUserEffects(arena: Arena, outline: ModelOutline): (Lanes | null)[] {
  const changed = new Set(shearsOf(outline).map(({ target }) => target));
  return effectsOf(outline).map(({ levels }, effect) => (changed.has(effect) ? arena.lanes(levels) : null));
}

/** `user` has the vectors of `createUserEffects`, and the sampler's own in place of the nulls. */
export function uncentreEffects(
  kernels: Kernels,
  shears: readonly Shear[],
  centred: readonly Lanes[],
  user: readonly Lanes[],
): void {
  for (let effect = 0; effect < user.length; effect++) copy(kernels, centred[effect], user[effect]);
  for (const { target, source, weight } of shears) kernels.addScaled(user[target], weight, user[source], user[target]);
}

/** A shear, with the places among the parameters of what it reads and changes. */
export interface CovarianceShear {
  weight: number;
  targetScale: number;
  sourceScale: number;
  correlation: number;
  /** The correlations of the target and of the source with each other coefficient of their run. */
  others: { ofTarget: number; ofSource: number }[];
}

export function covarianceShears({ terms, parameters }: ModelOutline): CovarianceShear[] {
  const places = new Map(parameters.map(({ name }, index) => [name, index]));
  return terms.flatMap(({ name, coefficients, shears }) => {
    const scaleOf = (r: number): number => places.get(scaleName(name, coefficients[r].name)) ?? -1;
    const correlationOf = (r: number, c: number): number =>
      places.get(correlationName(name, coefficients[Math.min(r, c)].name, coefficients[Math.max(r, c)].name)) ?? -1;
    return shears.map(({ target, source, weight }) => ({
      weight,
      targetScale: scaleOf(target),
      sourceScale: scaleOf(source),
      correlation: correlationOf(target, source),
      others: coefficients
        .map((_, other) => ({ ofTarget: correlationOf(target, other), ofSource: correlationOf(source, other) }))
        .filter(({ ofTarget, ofSource }) => ofTarget >= 0 && ofSource >= 0),
    }));
  });
}

/** Rewrites one draw's standard deviations and correlations as those of the user's effects. */
export function uncentreCovariances(shears: readonly CovarianceShear[], parameters: Float64Array): void {
  for (const { weight, targetScale, sourceScale, correlation, others } of shears) {
    const [own, added, before] = [parameters[targetScale], weight * parameters[sourceScale], parameters[correlation]];
    // The new effect's parts along the source and across it. Their hypotenuse takes no difference of squares.
    const along = own * before + added;
    const scale = Math.hypot(along, own * Math.sqrt(Math.max(0, (1 - before) * (1 + before))));
    parameters[targetScale] = scale;
    parameters[correlation] = along / scale;
    for (const { ofTarget, ofSource } of others)
      parameters[ofTarget] = (own * parameters[ofTarget] + added * parameters[ofSource]) / scale;
  }
}
