// Finds the factors and coefficients that a query names.
import { ModelError } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import type { JointDraws } from './joint-draws.js';
import { levelCount } from './label-index.js';

export function findNamed(
  names: readonly string[],
  name: string,
  field: 'factor' | 'coefficient' | 'excludeSeen',
): number {
  const index = names.indexOf(name.normalize());
  if (index >= 0) return index;
  const kind = field === 'coefficient' ? field : 'factor';
  throw new ModelError(`unknown_${kind}`, `The fit has no ${kind} "${name}". ${suggest(name, names)}`, [field]);
}

export function findFactor({ encoding }: JointDraws, name: string, field: 'factor' | 'excludeSeen' = 'factor'): number {
  return findNamed(
    encoding.factors.map((factor) => factor.name),
    name,
    field,
  );
}

export function levelsOfFactor(fit: JointDraws, name: string): number {
  return levelCount(fit.factors[findFactor(fit, name)].labels);
}
