// Names the factors whose variance the data cannot tell from something else.
import type { Warning } from '../messages/errors.js';
import { confoundingWarnings, type Confounders } from './confounding.js';
import { parentLevels, type Factor } from './factor.js';

function caseVariants({ labels }: Factor): [string, string] | undefined {
  if (labels.every((label) => label === label.toLowerCase())) return undefined;
  const seen = new Map<string, string>();
  for (const label of labels) {
    const folded = label.toLowerCase();
    const earlier = seen.get(folded);
    if (earlier !== undefined) return [earlier, label];
    seen.set(folded, label);
  }
  return undefined;
}

export function designWarnings(confounders: Confounders): Warning[] {
  const { factors } = confounders.frame;
  const warnings: Warning[] = [];
  const sound: number[] = [];
  factors.forEach((factor, index) => {
    const before = warnings.length;
    const { name, labels, codes } = factor;
    if (labels.length === 1) {
      warnings.push({
        code: 'single_level',
        message: `"${name}" has only one level, so its effect cannot be told from the intercept and its standard deviation reflects the prior alone. Remove its term.`,
      });
    } else if (labels.length === codes.length && confounders.noise !== null) {
      warnings.push({
        code: 'one_row_per_level',
        message: `Every level of "${name}" has just one row, so its variation cannot be told from the residual noise: how the two are split comes mostly from the priors. Remove its term, unless the noise is known and can be given a constant prior.`,
      });
    }
    const twin = factors
      .slice(0, index)
      .find((other) => other.labels.length === labels.length && parentLevels(factor, other));
    if (twin) {
      warnings.push({
        code: 'same_grouping',
        message: `"${name}" groups the rows exactly as "${twin.name}" does, so how the variation is split between them comes from the priors alone. Remove one of the two terms.`,
      });
    }
    if (warnings.length === before) sound.push(index);
    const variants = caseVariants(factor);
    if (variants) {
      warnings.push({
        code: 'labels_differ_in_case',
        message: `"${name}" has labels that differ only in case, such as "${variants[0]}" and "${variants[1]}". They are separate levels; if they mean the same, spell them the same.`,
      });
    }
  });
  return [...warnings, ...confoundingWarnings(confounders, sound)];
}
