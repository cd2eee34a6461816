// The columns that "." stands for: those that the model does not otherwise use.
import { ModelError, type Warning } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import { matchColumn } from '../spelling/names.js';
import { childrenOf, type Expression } from './expression.js';
import type { Summand } from './terms.js';
import { quoteName } from './tokens.js';
import { parseVariable } from './variable.js';

/** The names and the calls among these terms. */
function variablesIn(expression: Expression): Expression[] {
  return expression.kind === 'name' || expression.kind === 'call'
    ? [expression]
    : childrenOf(expression).flatMap(variablesIn);
}

/**
 * `taken` are the columns with a role other than a covariate's. A column inside a function is in use too. One that is
 * named by itself stays, under the formula's spelling, so that `. - id` and `. + a:b` mean what they do in R.
 */
export function columnsOfDot(
  fixed: readonly Summand[],
  taken: readonly string[],
  columnNames: readonly string[],
  warnings: Warning[],
): string[] {
  if (columnNames.length === 0) return [];
  const variables = fixed.flatMap(({ expression }) => variablesIn(expression));
  const ownSpellings = (names: readonly string[]): Map<string | undefined, string> =>
    new Map([...new Set(names)].map((name) => [matchColumn(name, columnNames), name]));
  const named = ownSpellings(variables.flatMap((variable) => (variable.kind === 'name' ? variable.name : [])));
  const unknown = named.get(undefined);
  if (unknown !== undefined)
    throw new ModelError('unknown_column', `The data have no column "${unknown}". ${suggest(unknown, columnNames)}`, [
      'formula',
    ]);

  const withRoles = ownSpellings(taken);
  const inFunctions = ownSpellings(
    variables.flatMap((variable) => (variable.kind === 'call' ? parseVariable(variable).columns : [])),
  );
  const free = columnNames.filter((column) => !withRoles.has(column));
  const leftOut = free.filter((column) => inFunctions.has(column) && !named.has(column));
  if (leftOut.length) {
    warnings.push({
      code: 'left_out_of_dot',
      message: `Unlike in R, "." leaves out ${leftOut.map((column) => `"${column}"`).join(', ')}, which a function in the formula already uses. To have the column itself too, add + ${quoteName(leftOut[0])}.`,
    });
  }
  return free.filter((column) => !leftOut.includes(column)).map((column) => named.get(column) ?? column);
}
