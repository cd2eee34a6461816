// P(y is a success) = F(η), where the link gives F
import { compareCodePoints, type LabelColumn } from '../columns/column.js';
import { missingLabels, valuesAt } from '../columns/exclusions.js';
import { countByCode, lookedUp } from '../math/coded.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import { labelKey } from '../spelling/labels.js';
import { countOfSuccesses, SUCCESS_LIKELIHOODS, successes } from './binomial.js';
import { outOfRange, type Family } from './family.js';
import { CHANCE_LINKS } from './links.js';

/** 1.0 is 1, and TRUE is true. */
function outcomeOf(label: string): string {
  return labelKey(label, label.includes(',') ? ',' : '.');
}

/** The outcome of each label, once it is clear that there are at most two. */
function twoOutcomes(column: string, { codes, labels }: LabelColumn, mustBeBinary: boolean): string[] {
  const outcomes = labels.map(outcomeOf);
  const counts = new Map<string, number>();
  countByCode(codes, labels.length).forEach((count, code) => {
    if (count > 0) counts.set(outcomes[code], (counts.get(outcomes[code]) ?? 0) + count);
  });
  const allowed = mustBeBinary
    ? ['0', '1']
    : [...counts]
        .sort((left, right) => right[1] - left[1])
        .slice(0, 2)
        .map(([outcome]) => outcome);
  if ([...counts.keys()].every((outcome) => allowed.includes(outcome))) return outcomes;
  const row = codes.findIndex((code) => code >= 0 && !allowed.includes(outcomes[code]));
  const rule = `a bernoulli response has two values, here ${allowed.map((outcome) => `"${outcome}"`).join(' and ')}`;
  throw outOfRange(
    column,
    row,
    `"${labels[codes[row]]}"`,
    mustBeBinary ? `${rule}. For two other numbers, name one as "success"` : rule,
  );
}

export const bernoulli: Family<'bernoulli'> = {
  name: 'bernoulli',
  suits: 'yes or no',
  likelihoods: SUCCESS_LIKELIHOODS,
  field: 'success',
  parameters: [],
  hasLatentNoise: true,

  read(response, options) {
    const [column, cells] = [response.name, response.labels()];
    const isNumeric = options.success === undefined && response.holdsNumbers();
    const outcomes = twoOutcomes(column, cells, isNumeric);
    const choices = [...new Set(outcomes)].sort(compareCodePoints);
    const success = outcomeOf(options.success?.normalize() ?? (isNumeric ? '1' : (choices.at(-1) ?? '')));
    if (choices.length === 2 && !choices.includes(success)) {
      throw new ModelError(
        'invalid_model',
        `"${column}" never has the value "${success}". ${suggest(success, choices)}`,
        ['success'],
      );
    }
    const warnings: Warning[] = [];
    if (options.success === undefined && success !== '1' && success !== 'true') {
      warnings.push({
        code: 'success_label',
        message: `The model is of the chance that "${column}" is "${success}" rather than "${choices[0]}". To turn that round, set "success".`,
      });
    }
    return {
      exclusions: [missingLabels(column, cells)],
      select: (rows) => ({
        ...successes(
          lookedUp(
            Float64Array.from(outcomes, (outcome) => Number(outcome === success)),
            valuesAt(cells.codes, rows),
          ),
          null,
        ),
        resolved: { success },
        warnings,
      }),
    };
  },

  predictive: countOfSuccesses,
  latentVariance: ({ link }) => CHANCE_LINKS[link].latentVariance,
};
