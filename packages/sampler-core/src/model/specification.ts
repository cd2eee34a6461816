// What the user asks for, checked as far as column names allow.
import { hasResidualScale, type Family, type FamilyOptions } from '../families/family.js';
import { FAMILIES } from '../families/index.js';
import { parseFormula, variablesOf, type Formula } from '../formula/formula.js';
import { quoteName } from '../formula/tokens.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
import { isFiniteNumeral } from '../spelling/numbers.js';
import { findColumn } from './columns.js';

export interface ModelOptions extends FamilyOptions {
  formula?: string;
  /** With `factors`, in place of `formula`. */
  response?: string;
  factors?: readonly string[];
  family?: string;
  link?: string;
  /** A column that says how many identical rows each row stands for. */
  frequencies?: string;
  /** By column: the label that the others are compared with. */
  baselines?: Readonly<Record<string, string | number | boolean>>;
  /** By class or by parameter name. */
  priors?: Readonly<Record<string, string>>;
}

export interface Specification {
  /** With what the formula's left side says in another way, which `formula` then lacks. */
  options: ModelOptions;
  formula: Formula;
  family: Family;
  link: string;
  /** From each name that the model uses to the table's own spelling of it. */
  columns: Map<string, string>;
  warnings: Warning[];
}

const FAMILY_FIELDS = [...new Set(FAMILIES.flatMap(({ field }) => field ?? []))];
const COLUMN_FIELDS = ['weights', 'trials', 'frequencies'] as const;

function invalid(message: string, field: string): ModelError {
  return new ModelError('invalid_model', message, [field]);
}

export function formulaText({ formula, response, factors }: ModelOptions): string {
  if (formula !== undefined && response === undefined && factors === undefined) return formula;
  if (formula === undefined && response !== undefined && factors !== undefined)
    return `${quoteName(response)} ~ ${factors.map((factor) => `(1 | ${quoteName(factor)})`).join(' + ') || 1}`;
  throw new ModelError('invalid_model', 'Give either "formula", or both "response" and "factors".');
}

/** A formula with trials is binomial unless the model says otherwise. */
export function chooseFamily(
  options: ModelOptions,
  { trials } = parseFormula(formulaText(options)),
): { family: Family; link: string } {
  const name = options.family ?? (trials ? 'binomial' : FAMILIES[0].name);
  const family = FAMILIES.find((candidate) => candidate.name === name);
  if (!family) {
    const names = FAMILIES.map((known) => known.name);
    throw invalid(`There is no family "${name}". ${suggest(name, names)}`, 'family');
  }
  const links = Object.keys(family.likelihoods);
  const link = options.link ?? links[0];
  if (!links.includes(link)) throw invalid(`The link of the ${name} family is ${links.join(' or ')}.`, 'link');
  if (trials && family.field !== 'trials')
    throw invalid(`cbind() and trials() belong to the binomial family, and this model is ${name}.`, 'family');
  // The trials of a proportion are called weights, as in glmer.
  const own = [family.field, family.field === 'trials' && 'weights'];
  const stray = FAMILY_FIELDS.find((field) => options[field] !== undefined && !own.includes(field));
  if (stray) {
    const owner = FAMILIES.find((candidate) => candidate.field === stray)?.name;
    const hint = stray === 'weights' ? ' For rows that each stand for several, use "frequencies".' : '';
    throw invalid(`"${stray}" belongs to the ${owner} family, and this model is ${name}.${hint}`, stray);
  }
  if (family.field === 'trials' && options.weights !== undefined && (trials || options.trials !== undefined))
    throw invalid(
      '"weights" are the trials of a proportion, and this model has trials already. For rows that each stand for several, use "frequencies".',
      'weights',
    );
  return { family, link };
}

/** Moves what the left side says into the fields that say the same, so that a model has one form. */
function withLeftSide(
  given: ModelOptions,
  formula: Formula,
  family: Family,
): Pick<Specification, 'options' | 'formula'> {
  const { response, trials, frequencies } = formula;
  const options = { ...given };
  const trialsColumn = trials?.recipe.kind === 'column' ? trials.recipe.name : null;
  for (const [field, value] of [
    ['trials', trialsColumn ?? trials?.text],
    ['frequencies', frequencies ?? undefined],
  ] as const) {
    if (value !== undefined && (given[field] ?? value) !== value)
      throw invalid(`The formula gives the ${field} as ${value}, so "${field}" must be left out.`, field);
  }
  if (trials) options.trials = trialsColumn ?? undefined;
  if (frequencies !== null) options.frequencies = frequencies;

  if (response.recipe.kind === 'labels') {
    const { order, baseline } = response.recipe;
    if (family.field !== 'success' && family.field !== 'categories')
      throw invalid(
        `${response.text} gives labels, which the ${family.name} family does not take. Choose bernoulli or cumulative.`,
        'family',
      );
    if (baseline) throw invalid(`A response has no baseline. Give "${family.field}" instead.`, 'formula');
    if (order && family.field === 'success') options.success ??= order.at(-1);
    else if (order) options.categories ??= order.every((label) => isFiniteNumeral(label)) ? order.map(Number) : order;
  }
  return { options, formula: { ...formula, trials: trialsColumn === null ? trials : null, frequencies: null } };
}

export function specify(given: ModelOptions, columnNames: readonly string[]): Specification {
  const warnings: Warning[] = [];
  const taken = COLUMN_FIELDS.flatMap((field) => given[field] ?? []);
  const parsed = parseFormula(formulaText(given), { columnNames, taken, warnings });
  const { family, link } = chooseFamily(given, parsed);
  const { options, formula } = withLeftSide(given, parsed, family);
  const { response, trials, offsets, groupings } = formula;
  const [responseField, termField] = options.formula === undefined ? ['response', 'factors'] : ['formula', 'formula'];
  if (response.columns.length === 0) throw invalid(`The response, ${response.text}, must use a column.`, responseField);
  if (
    response.recipe.kind === 'operation' &&
    response.recipe.name === 'log' &&
    (!hasResidualScale(family) || family.fitsLogarithm)
  )
    throw invalid(`The ${family.name} family takes the response as it is, without log().`, responseField);

  const columns = new Map<string, string>();
  const use = (name: string, field: string): string => {
    const found = columns.get(name) ?? findColumn(name, columnNames, [field], warnings);
    columns.set(name, found);
    return found;
  };
  // One of several may also be a covariate, as in I(after - before) ~ before.
  const observed = response.columns.map((name) => use(name, responseField));
  for (const name of [variablesOf(formula), offsets, groupings].flat().flatMap((term) => term.columns)) {
    if (use(name, termField) === observed[0] && observed.length === 1)
      throw invalid(`"${name}" is the response, so it cannot also stand to the right of "~".`, termField);
  }
  for (const name of trials?.columns ?? []) use(name, responseField);
  for (const field of COLUMN_FIELDS) {
    const name = options[field];
    if (name !== undefined) use(name, given[field] === undefined ? 'formula' : field);
  }
  return { options, formula, family, link, columns, warnings };
}

/** The columns that a model reads, so that a caller can load those alone. */
export function columnsOf(options: ModelOptions, columnNames: readonly string[]): string[] {
  return [...new Set(specify(options, columnNames).columns.values())];
}

/** Those of them that are read in just one way, which a caller can therefore do beforehand. */
export function soleRolesOf(given: ModelOptions, columnNames: readonly string[]): Map<string, 'groups' | 'numbers'> {
  const { options, formula, family, columns } = specify(given, columnNames);
  const { response, trials, offsets, groupings } = formula;
  const found = (names: readonly string[]): string[] => names.map((name) => columns.get(name) ?? name);
  const others = found([
    ...[trials ?? [], variablesOf(formula), offsets].flat().flatMap((term) => term.columns),
    ...COLUMN_FIELDS.flatMap((field) => options[field] ?? []),
  ]);
  const [observed, grouping] = [found(response.columns), found(groupings.flatMap((term) => term.columns))];
  const isNumeric = response.recipe.kind === 'column' && family.field !== 'success' && family.field !== 'categories';
  return new Map([
    ...grouping.filter((name) => ![...others, ...observed].includes(name)).map((name) => [name, 'groups'] as const),
    ...observed.filter((name) => isNumeric && !others.includes(name)).map((name) => [name, 'numbers'] as const),
  ]);
}
