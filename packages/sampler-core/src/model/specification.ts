// What the user asks for, checked as far as column names allow.
import { hasResidualScale, type Family, type FamilyOptions } from '../families/family.js';
import { FAMILIES } from '../families/index.js';
import { parseFormula, variablesOf, type Formula } from '../formula/formula.js';
import { quoteName } from '../formula/tokens.js';
import { ModelError, type Warning } from '../messages/errors.js';
import { suggest } from '../messages/text.js';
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
  /** By class or by parameter name. */
  priors?: Readonly<Record<string, string>>;
}

export interface Specification {
  options: ModelOptions;
  formula: Formula;
  family: Family;
  link: string;
  /** From each name that the model uses to the table's own spelling of it. */
  columns: Map<string, string>;
  warnings: Warning[];
}

const FAMILY_FIELDS = [...new Set(FAMILIES.flatMap(({ field }) => field ?? []))];

export function formulaText({ formula, response, factors }: ModelOptions): string {
  if (formula !== undefined && response === undefined && factors === undefined) return formula;
  if (formula === undefined && response !== undefined && factors?.length) {
    return `${quoteName(response)} ~ ${factors.map((factor) => `(1 | ${quoteName(factor)})`).join(' + ')}`;
  }
  throw new ModelError('invalid_model', 'Give either "formula", or both "response" and "factors".');
}

export function chooseFamily(options: ModelOptions): { family: Family; link: string } {
  const name = options.family ?? FAMILIES[0].name;
  const family = FAMILIES.find((candidate) => candidate.name === name);
  if (!family)
    throw new ModelError(
      'invalid_model',
      `There is no family "${name}". ${suggest(
        name,
        FAMILIES.map((known) => known.name),
      )}`,
      ['family'],
    );
  const links = Object.keys(family.likelihoods);
  const link = options.link ?? links[0];
  if (!links.includes(link))
    throw new ModelError('invalid_model', `The link of the ${name} family is ${links.join(' or ')}.`, ['link']);
  for (const field of FAMILY_FIELDS.filter(
    (candidate) => options[candidate] !== undefined && candidate !== family.field,
  )) {
    const owner = FAMILIES.find((candidate) => candidate.field === field)?.name;
    throw new ModelError('invalid_model', `"${field}" belongs to the ${owner} family, and this model is ${name}.`, [
      field,
    ]);
  }
  return { family, link };
}

export function specify(options: ModelOptions, columnNames: readonly string[]): Specification {
  const { family, link } = chooseFamily(options);
  const formula = parseFormula(formulaText(options));
  const [responseField, termField] = options.formula === undefined ? ['response', 'factors'] : ['formula', 'formula'];
  if (formula.response.transform === 'log' && !hasResidualScale(family)) {
    throw new ModelError('invalid_model', `The ${family.name} family takes the response as it is, without log().`, [
      responseField,
    ]);
  }

  const warnings: Warning[] = [];
  const columns = new Map<string, string>();
  const use = (name: string, field: string): string => {
    const found = columns.get(name) ?? findColumn(name, columnNames, [field], warnings);
    columns.set(name, found);
    return found;
  };
  const response = use(formula.response.column, responseField);
  for (const name of [
    ...variablesOf(formula).map(({ column }) => column),
    ...formula.groupings.flatMap((grouping) => grouping.columns),
  ]) {
    if (use(name, termField) === response) {
      throw new ModelError('invalid_model', `"${name}" is the response, so it cannot also stand to the right of "~".`, [
        termField,
      ]);
    }
  }
  if (options.weights !== undefined) use(options.weights, 'weights');
  if (options.trials !== undefined) use(options.trials, 'trials');
  if (options.frequencies !== undefined) use(options.frequencies, 'frequencies');
  return { options, formula, family, link, columns, warnings };
}

/** The columns that a model reads, so that a caller can load those alone. */
export function columnsOf(options: ModelOptions, columnNames: readonly string[]): string[] {
  return [...new Set(specify(options, columnNames).columns.values())];
}
