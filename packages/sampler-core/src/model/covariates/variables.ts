// Reads all the variables of a model, and numbers their covariates.
import type { Pending } from '../../columns/exclusions.js';
import { variablesOf } from '../../formula/formula.js';
import { unlabelled } from '../../formula/recipe.js';
import type { Variable } from '../../formula/variable.js';
import { ModelError } from '../../messages/errors.js';
import { suggest } from '../../messages/text.js';
import { cleanText } from '../../spelling/labels.js';
import { matchColumn } from '../../spelling/names.js';
import type { Specification } from '../specification.js';
import type { Placed } from './contrasts.js';
import type { Covariate, CovariateValues } from './encoding.js';
import type { Lesson } from './learner.js';
import { readNumeric, readVariable, type ChosenBaseline } from './read.js';

export interface Variables {
  covariates: Covariate[];
  values: CovariateValues;
  placeOf: (variable: Variable) => Placed;
  /** Indices of covariates. */
  offsets: number[];
}

/** A key of `baselines` names a column that stands alone or in factor(), or else spells an expression. */
function chooseBaselines(variables: readonly Variable[], { options }: Specification): Map<Variable, ChosenBaseline> {
  const names = variables.map(({ recipe, text }) => {
    const inner = unlabelled(recipe);
    return inner.kind === 'column' ? inner.name : text;
  });
  const chosen = new Map<Variable, ChosenBaseline>();
  for (const [key, label] of Object.entries(options.baselines ?? {})) {
    const name = matchColumn(key, [...new Set(names)]);
    const named = variables.filter((variable, index) => names[index] === name || variable.text === key);
    if (named.length === 0) {
      const message = `"${key}" is not a covariate of this model, so it has no baseline. ${suggest(key, [...new Set(names)])}`;
      throw new ModelError('invalid_model', message.trim(), ['baselines', key]);
    }
    const factors = named.filter(({ recipe }) => recipe.kind === 'labels');
    for (const variable of factors.length ? factors : named)
      chosen.set(variable, { key, label: cleanText(String(label)) });
  }
  return chosen;
}

export function readVariables(lesson: Lesson, specification: Specification): Pending<Variables> {
  const { formula } = specification;
  const variables = variablesOf(formula);
  const baselines = chooseBaselines(variables, specification);
  const pending = [
    ...variables.map((variable) => readVariable(lesson, variable, baselines.get(variable))),
    ...formula.offsets.map((offset) => readNumeric(lesson, offset)),
  ];
  return {
    exclusions: pending.flatMap(({ exclusions }) => exclusions),
    select(rows) {
      const read = pending.map((own) => own.select(rows));
      let end = 0;
      const places = read.map(({ length: count, 0: { covariate } }): Placed => ({
        first: (end += count) - count,
        count,
        labels: covariate.labels,
      }));
      const indices = new Map(variables.map(({ text }, index) => [text, index]));
      return {
        covariates: read.flat().map(({ covariate }) => covariate),
        values: read.flat().map(({ values }) => values),
        placeOf: ({ text }) => places[indices.get(text) ?? -1],
        offsets: places.slice(variables.length).map(({ first }) => first),
      };
    },
  };
}
