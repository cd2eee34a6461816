// Finds the factors and coefficients that a query names.
import { ModelError } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import type { JointDraws } from './joint-draws.js';

/** `field` is where the request gives the name. */
export function findNamed(names: readonly string[], name: string, ...field: string[]): number {
  const index = names.indexOf(name.normalize());
  if (index >= 0) return index;
  const kind = field[0] === 'coefficient' ? 'coefficient' : 'factor';
  throw new ModelError(`unknown_${kind}`, `The fit has no ${kind} "${name}". ${suggest(name, names)}`, field);
}

export function findFactor({ encoding }: JointDraws, name: string, field = ['factor']): number {
  return findNamed(
    encoding.factors.map((factor) => factor.name),
    name,
    ...field,
  );
}

/** The factors that a request's `groups` names, each once; undefined, which is all of them, if it has none. */
export function findGroups(fit: JointDraws, groups: readonly string[] | undefined): number[] | undefined {
  const factors = groups?.map((name, index) => findFactor(fit, name, ['groups', String(index)]));
  return factors && [...new Set(factors)].sort((left, right) => left - right);
}
