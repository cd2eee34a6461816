// What stands before the "~": the response, and with it perhaps its trials and its frequencies.
import { Arguments } from './arguments.js';
import { columnNamed, isOperation, writeExpression, type Expression } from './expression.js';
import { signedSummands } from './terms.js';
import { formulaError, quoteName } from './tokens.js';
import { parseNumericVariable, parseVariable, type Variable } from './variable.js';

export interface LeftSide {
  response: Variable;
  trials: Variable | null;
  /** A column. */
  frequencies: string | null;
}

const LACKING_ADDITIONS = new Map([
  ['se', 'The nearest is "weights", a column of 1/se², with the prior constant(1) on sigma.'],
  ['rate', 'Add the term offset(log(exposure)).'],
]);

function misplacedBar(position: number): Error {
  return formulaError(
    position,
    'after the response\'s "|" comes trials(n), weights(w) or their sum. For "or", write I(a | b).',
  );
}

/** cbind(s, f), or bambi's p(s, n), as successes and trials. */
function splitCounts(expression: Expression): [response: Expression, trials?: Expression] {
  if (expression.kind !== 'call') return [expression];
  if (['p', 'prop', 'proportion'].includes(expression.name)) {
    const given = new Arguments(expression, ['successes', 'trials']);
    return [given.required('successes'), given.required('trials')];
  }
  // Thresholds give the categories of a response their order, so ordered() adds nothing to factor().
  if (expression.name === 'ordered' || expression.name === 'as.ordered') return [{ ...expression, name: 'factor' }];
  if (expression.name !== 'cbind') return [expression];
  const { inputs, position } = expression;
  if (inputs.length !== 2) throw formulaError(position, 'cbind() takes two columns, the successes and the failures.');
  const [left, right] = inputs.map(({ value }) => value);
  // The trials of cbind(s, n - s) are n, which a new row can give without its successes.
  const isRest = isOperation(right, '-') && writeExpression(right.right) === writeExpression(left);
  return [left, isRest ? right.left : { kind: 'operation', operator: '+', left, right, position }];
}

export function parseLeftSide(expression: Expression): LeftSide {
  const hasAdditions = isOperation(expression, '|');
  const [observed, counted] = splitCounts(hasAdditions ? expression.left : expression);
  let trials = counted;
  let frequencies: string | undefined;
  for (const { expression: addition, isAdded } of hasAdditions ? signedSummands(expression.right) : []) {
    const { position } = addition;
    if (addition.kind !== 'call' || !isAdded) throw misplacedBar(position);
    const { name } = addition;
    if (name !== 'trials' && name !== 'weights') {
      const advice = LACKING_ADDITIONS.get(name) ?? 'There are trials(n) and weights(w).';
      throw formulaError(position, `${name}() cannot follow the response. ${advice}`);
    }
    if ((name === 'trials' ? trials : frequencies) !== undefined)
      throw formulaError(position, `the ${name} are given twice.`);
    const value = new Arguments(addition, ['x']).required('x');
    if (name === 'trials') trials = value;
    else if ((frequencies = columnNamed(value)) === undefined)
      throw formulaError(position, 'weights() takes the name of one column.');
  }
  if (isOperation(observed, '|', '||')) throw misplacedBar(observed.right.position);
  const response = parseVariable(observed);
  if (response.recipe.kind === 'polynomials') throw formulaError(observed.position, 'a model has one response.');
  return {
    response,
    trials: trials ? parseNumericVariable(trials, 'the trials') : null,
    frequencies: frequencies ?? null,
  };
}

export function writeLeftSide({ response, trials, frequencies }: LeftSide): string {
  const additions = [
    ...(trials ? [`trials(${trials.text})`] : []),
    ...(frequencies === null ? [] : [`weights(${quoteName(frequencies)})`]),
  ];
  return additions.length ? `${response.text} | ${additions.join(' + ')}` : response.text;
}
