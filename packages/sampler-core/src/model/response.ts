// Hands a family the columns that it reads.
import type { Column } from '../columns/column.js';
import type { Pending } from '../columns/exclusions.js';
import type { Response } from '../families/family.js';
import { unlabelled } from '../formula/recipe.js';
import { ModelError } from '../messages/errors.js';
import { isLabelStep, type Computation } from './covariates/computation.js';
import type { ResponseEncoding } from './covariates/encoding.js';
import { Evaluator } from './covariates/evaluator.js';
import { Learner, type Lesson } from './covariates/learner.js';
import type { Specification } from './specification.js';
import type { Table } from './table.js';

/** How to compute a response or its trials where they are more than a column. */
export function learnResponse(lesson: Lesson, { formula: { response, trials } }: Specification): ResponseEncoding {
  const recipe = unlabelled(response.recipe);
  const learner = new Learner(lesson, response.text);
  return {
    ...(recipe.kind !== 'column' && {
      response: {
        text: response.text,
        root: learner.isText(recipe) ? learner.labels(recipe) : learner.numbers(recipe),
      },
    }),
    ...(trials && { trials: { text: trials.text, root: new Learner(lesson, trials.text).numbers(trials.recipe) } }),
  };
}

function computedColumn(table: Table, { text, root }: Computation): Column {
  const evaluator = new Evaluator(table, text);
  return {
    name: text,
    holdsNumbers: () => !isLabelStep(root),
    numbers() {
      if (!isLabelStep(root)) return evaluator.numbers(root);
      throw new ModelError('not_numeric', `${text} gives labels, and this family takes numbers.`, ['formula']);
    },
    labels: () => evaluator.labels(isLabelStep(root) ? root : { step: 'spelled', operands: [root], isLogical: false }),
  };
}

function plainColumn(table: Table, name: string): Column {
  return {
    name,
    holdsNumbers: () => table.holdsNumbers(name),
    numbers: () => table.numbers(name),
    labels: () => table.labels(name),
  };
}

/** `table` has the model's names for its columns. `encoding` is a fit's, or comes from `learnResponse`. */
export function readResponse(
  table: Table,
  specification: Specification,
  encoding: ResponseEncoding,
): Pending<Response> {
  const { family, formula, options } = specification;
  // Older fits stored nothing for log(y), which learns nothing.
  const isOlder = !encoding.response && unlabelled(formula.response.recipe).kind !== 'column';
  const { response, trials } = isOlder
    ? learnResponse({ table, frequencies: null, warnings: [] }, specification)
    : encoding;
  const column = response ? computedColumn(table, response) : plainColumn(table, formula.response.columns[0]);
  if (!trials) return family.read(column, options, (name) => table.numbers(name));

  // The family takes the trials for a column, but they stay in the formula.
  const pending = family.read(column, { ...options, trials: trials.text }, () =>
    computedColumn(table, trials).numbers(),
  );
  return {
    exclusions: pending.exclusions,
    select(rows) {
      const selected = pending.select(rows);
      delete selected.resolved.trials;
      return selected;
    },
  };
}
