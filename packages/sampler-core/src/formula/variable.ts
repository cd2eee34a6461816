// A variable is a column or an expression of columns. Inside one, the operators are arithmetic.
import { unknownFunction } from './advice.js';
import { Arguments, listedLabels } from './arguments.js';
import {
  childrenOf,
  columnNamed,
  nameExpression,
  writeExpression,
  type Expression,
  type Operation,
} from './expression.js';
import { bareName, FUNCTIONS } from './functions.js';
import { columnsIn, operation, type Recipe } from './recipe.js';
import { formulaError } from './tokens.js';

export interface Variable {
  /** As a formula spells it. Variables with the same text are one. */
  text: string;
  /** What the names of its coefficients start with. */
  stem: string;
  recipe: Recipe;
  columns: string[];
}

const MAX_STEPS = 200;
const MAX_LENGTH = 4000;

function reduceOperation({ operator, left, right, position }: Operation): Recipe {
  if (operator === ':') throw formulaError(position, '":" cannot stand inside a function. For a product, write "*".');
  if (operator === '%in%') return { kind: 'among', operand: operandOf(left), labels: listedLabels(right) };
  return operation(operator === '&&' ? '&' : operator === '||' ? '|' : operator, operandOf(left), operandOf(right));
}

function reduce(expression: Expression): Recipe {
  switch (expression.kind) {
    case 'name':
      return { kind: 'column', name: expression.name };
    case 'literal':
      return { kind: 'constant', value: expression.value };
    case 'dot':
      throw formulaError(expression.position, '"." stands for the other columns, and only among the terms.');
    case 'negation':
    case 'not':
      return operation(expression.kind === 'not' ? '!' : 'negate', operandOf(expression.operand));
    case 'operation':
      return reduceOperation(expression);
    case 'call': {
      const definition = FUNCTIONS.get(bareName(expression.name));
      if (!definition) throw unknownFunction(expression);
      const given = new Arguments(expression, definition.parameters);
      return definition.reduce(given, (parameter) => operandOf(given.required(parameter)));
    }
  }
}

function operandOf(expression: Expression): Recipe {
  const recipe = reduce(expression);
  if (recipe.kind !== 'polynomials') return recipe;
  throw formulaError(
    expression.position,
    'poly() makes several columns, so it can only be a term or part of an interaction.',
  );
}

/** Lists of values count as one step. */
function stepsIn(expression: Expression): number {
  if (expression.kind === 'call' && expression.name === 'c') return 1;
  return childrenOf(expression).reduce((total, child) => total + stepsIn(child), 1);
}

export function parseVariable(given: Expression): Variable {
  const { position } = given;
  const name = columnNamed(given);
  const expression: Expression = name === undefined ? given : { kind: 'name', name, position };
  if (stepsIn(expression) > MAX_STEPS)
    throw formulaError(
      position,
      `an expression may have at most ${MAX_STEPS} steps. Compute this one as a new column.`,
    );
  const text = writeExpression(expression);
  if (text.length > MAX_LENGTH)
    throw formulaError(position, `an expression may be at most ${MAX_LENGTH} characters long.`);
  const recipe = reduce(expression);
  return { text, stem: nameExpression(expression), recipe, columns: columnsIn(recipe) };
}

/** For an offset or a number of trials. */
export function parseNumericVariable(expression: Expression, role: string): Variable {
  const variable = parseVariable(expression);
  if (variable.recipe.kind !== 'labels' && variable.recipe.kind !== 'polynomials') return variable;
  throw formulaError(expression.position, `${role} must be one number for each row.`);
}

/** What a message calls it. */
export function titleOf({ recipe, text }: Variable): string {
  return recipe.kind === 'column' ? recipe.name : text;
}
