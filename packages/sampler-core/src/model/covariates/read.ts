// Reads a variable of a formula from the fit's own data, as numbers or as labels.
import { missingLabels, missingNumbers, valuesAt, type Pending } from '../../columns/exclusions.js';
import { unlabelled } from '../../formula/recipe.js';
import { titleOf, type Variable } from '../../formula/variable.js';
import { picked } from '../../math/coded.js';
import { ModelError } from '../../messages/errors.js';
import { grouped } from '../../messages/text.js';
import { observedLevels } from '../factor.js';
import { MAX_LABELS, storedCovariate, type Covariate } from './encoding.js';
import { orderLabels, withBaseline } from './label-order.js';
import { Learner, type Lesson } from './learner.js';

/** A variable makes one of these, or with poly() one for each degree. */
export interface ReadCovariate {
  covariate: Covariate;
  values: Float64Array | Int32Array;
}

/** The label that the model's `baselines` give a variable, and the key under which they do. */
export interface ChosenBaseline {
  key: string;
  label: string;
}

function sourceOf({ columns, text }: Variable): string {
  return columns.length === 1 ? columns[0] : text;
}

/** Whatever its columns hold, as an offset needs it. */
export function readNumeric(
  lesson: Lesson,
  variable: Variable,
  learner = new Learner(lesson, variable.text),
): Pending<ReadCovariate[]> {
  const { text, recipe } = variable;
  const roots = recipe.kind === 'polynomials' ? learner.polynomials(recipe) : [learner.numbers(recipe)];
  const columns = roots.map((root) => learner.evaluator.numbers(root));
  return {
    exclusions: [missingNumbers(sourceOf(variable), columns[0])],
    select: (rows) =>
      roots.map((root, index) => ({
        covariate: storedCovariate({ text, root }, null),
        values: valuesAt(columns[index], rows),
      })),
  };
}

function checkLabelCount(variable: Variable, labels: readonly string[], holdsDates: boolean): void {
  const { text } = variable;
  const title = titleOf(variable);
  if (labels.length > MAX_LABELS) {
    const recipe = unlabelled(variable.recipe);
    const asGroup =
      recipe.kind === 'column'
        ? `Make it a grouping factor instead: (1 | ${text}).`
        : 'Make it a column, and a grouping factor.';
    throw new ModelError(
      'too_many_labels',
      `"${title}" has ${grouped(labels.length)} labels, and a covariate may have ${MAX_LABELS}. ${asGroup}${holdsDates ? ` For a trend over its dates, write as.numeric(${text}).` : ''}`,
      ['formula'],
    );
  }
  if (labels.length === 1) {
    throw new ModelError(
      'collinear_covariate',
      `"${title}" is "${labels[0]}" in every row used, so it can have no effect. Remove it from the formula.`,
      ['formula'],
    );
  }
}

function readLabelled(
  lesson: Lesson,
  variable: Variable,
  learner: Learner,
  chosen?: ChosenBaseline,
): Pending<ReadCovariate[]> {
  const { text, recipe } = variable;
  const root = learner.labels(recipe);
  const cells = learner.evaluator.labels(root);
  const given = recipe.kind === 'labels' ? recipe : null;
  const holdsDates = recipe.kind === 'column' && learner.kindOf(recipe.name) === 'dates';
  if (holdsDates) {
    lesson.warnings.push({
      code: 'dates_as_labels',
      message: `"${recipe.name}" holds dates, and each is a label with an effect of its own, so no other date can be predicted. For a trend write as.numeric(${text}); to keep the labels without this warning, factor(${text}).`,
    });
  }
  if (lesson.isPartial && given?.order) orderLabels(text, cells.labels, { ...given, baseline: null });
  return {
    exclusions: [missingLabels(sourceOf(variable), cells)],
    select(rows) {
      const observed = observedLevels(text, cells, rows);
      checkLabelCount(variable, observed.labels, holdsDates);
      const ordered = orderLabels(text, observed.labels, given);
      const labels = chosen ? withBaseline(text, ordered, chosen, ['baselines', chosen.key]) : ordered;
      if (chosen && given?.baseline && labels[0] !== ordered[0]) {
        const message = `${text} has the baseline "${ordered[0]}", but "baselines" gives it "${chosen.label}". Keep one of the two.`;
        throw new ModelError('invalid_model', message, ['baselines', chosen.key]);
      }
      const recode = Int32Array.from(observed.labels, (label) => labels.indexOf(label));
      return [{ covariate: storedCovariate({ text, root }, labels), values: picked(recode, observed.codes) }];
    },
  };
}

/** As in R, what is true or false has the labels FALSE and TRUE. */
export function readVariable(lesson: Lesson, variable: Variable, chosen?: ChosenBaseline): Pending<ReadCovariate[]> {
  const { text, recipe } = variable;
  const learner = new Learner(lesson, text);
  const isLabelled =
    recipe.kind === 'column'
      ? learner.kindOf(recipe.name) !== 'numbers'
      : learner.isText(recipe) || learner.isLogical(recipe);
  if (isLabelled) return readLabelled(lesson, variable, learner, chosen);
  if (chosen) {
    const message = `${text} is numeric, so it has no baseline. To read it as labels, write factor(${text}).`;
    throw new ModelError('invalid_model', message, ['baselines', chosen.key]);
  }
  try {
    return readNumeric(lesson, variable, learner);
  } catch (error) {
    if (error instanceof Error && recipe.kind === 'column')
      error.message += ` If the column holds labels, write factor(${text}).`;
    throw error;
  }
}
