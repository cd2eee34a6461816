// What an expression asks for, with its functions reduced to a few kinds of step. It knows nothing yet of the data.
import type { DateOrder } from '../spelling/times.js';
import type { Literal } from './expression.js';
import type { OperationName } from './operations.js';

/** `sd` divides by n − 1, and `populationSd` by n. `rootMeanSquare` is R's: about 0, and over n − 1. */
export type Statistic = 'mean' | 'median' | 'min' | 'max' | 'sd' | 'populationSd' | 'rootMeanSquare';

/** By its label, or else by its place among the labels, counted from 1. */
export interface Baseline {
  label?: string;
  place?: number;
}

export type Recipe =
  | { kind: 'column'; name: string }
  | { kind: 'constant'; value: Literal }
  | { kind: 'operation'; name: OperationName; operands: Recipe[] }
  | { kind: 'choice'; operands: [test: Recipe, yes: Recipe, no: Recipe] }
  | { kind: 'among'; operand: Recipe; labels: string[] }
  | { kind: 'isMissing' | 'number'; operand: Recipe }
  | { kind: 'date'; operand: Recipe; order: DateOrder | null }
  | { kind: 'statistic'; operand: Recipe; statistic: Statistic }
  | { kind: 'standardised'; operand: Recipe; centre: Statistic | number; spread: Statistic | number }
  | { kind: 'polynomials'; operand: Recipe; degree: number; isRaw: boolean }
  | { kind: 'labels'; operand: Recipe; order: string[] | null; baseline: Baseline | null };

export type LabelsRecipe = Recipe & { kind: 'labels' };

export function operation(name: OperationName, ...operands: Recipe[]): Recipe {
  return { kind: 'operation', name, operands };
}

/** Once each, in the order in which they are named. */
export function columnsIn(recipe: Recipe): string[] {
  if (recipe.kind === 'column') return [recipe.name];
  if ('operand' in recipe) return columnsIn(recipe.operand);
  return 'operands' in recipe ? [...new Set(recipe.operands.flatMap(columnsIn))] : [];
}

/** What stands inside factor() or its like, or else the recipe itself. */
export function unlabelled(recipe: Recipe): Recipe {
  return recipe.kind === 'labels' ? recipe.operand : recipe;
}
