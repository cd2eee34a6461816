// What the user asks for, checked as far as column names allow.
import { ModelError } from '../errors.js';
import { parseFormula, type Formula } from '../formula/formula.js';
import { quoteName } from '../formula/tokens.js';
import { suggest } from '../suggest.js';

export interface ModelOptions {
  formula?: string;
  /** With `factors`, in place of `formula`. */
  response?: string;
  factors?: readonly string[];
  family?: string;
  link?: string;
  /** A column of precision weights. */
  weights?: string;
  trials?: string;
  /** By class or by parameter name. */
  priors?: Readonly<Record<string, string>>;
}

/** Every column name in it is spelled as in the table. */
export interface Specification {
  formula: Formula;
  weights: string | null;
  priors: Readonly<Record<string, string>>;
}

const MAX_FACTORS = 64;

function formulaText({ formula, response, factors }: ModelOptions): string {
  if (formula !== undefined && response === undefined && factors === undefined) return formula;
  if (formula === undefined && response !== undefined && factors?.length) {
    return `${quoteName(response)} ~ ${factors.map((factor) => `(1 | ${quoteName(factor)})`).join(' + ')}`;
  }
  throw new ModelError('invalid_model', 'Give either "formula", or both "response" and "factors".');
}

function findColumn(name: string, columnNames: readonly string[], field: string): string {
  const found = [name, name.normalize()].find((spelling) => columnNames.includes(spelling));
  if (found !== undefined) return found;
  throw new ModelError('unknown_column', `The data have no column "${name}". ${suggest(name, columnNames)}`, [field]);
}

export function specify(options: ModelOptions, columnNames: readonly string[]): Specification {
  if ((options.family ?? 'gaussian') !== 'gaussian') {
    throw new ModelError('unsupported_model', 'Only the gaussian family is supported.', ['family']);
  }
  if ((options.link ?? 'identity') !== 'identity') {
    throw new ModelError('invalid_model', 'The gaussian family has only the identity link.', ['link']);
  }
  if (options.trials !== undefined) {
    throw new ModelError('invalid_model', '"trials" belongs to the binomial family.', ['trials']);
  }

  const parsed = parseFormula(formulaText(options));
  const [responseField, factorField] = options.formula === undefined ? ['response', 'factors'] : ['formula', 'formula'];
  const response = findColumn(parsed.response, columnNames, responseField);
  const groupings = parsed.groupings.map((columns) =>
    columns.map((name) => findColumn(name, columnNames, factorField)),
  );
  if (groupings.length > MAX_FACTORS) {
    throw new ModelError('model_too_large', `A model may have at most ${MAX_FACTORS} grouping factors.`, [factorField]);
  }
  if (groupings.flat().includes(response)) {
    throw new ModelError('invalid_model', `"${response}" is the response, so it cannot also be a grouping factor.`, [
      factorField,
    ]);
  }
  return {
    formula: { response, groupings },
    weights: options.weights === undefined ? null : findColumn(options.weights, columnNames, 'weights'),
    priors: options.priors ?? {},
  };
}

/** The columns that a model reads, so that a caller can load those alone. */
export function columnsOf(options: ModelOptions, columnNames: readonly string[]): string[] {
  const { formula, weights } = specify(options, columnNames);
  return [...new Set([formula.response, ...formula.groupings.flat(), ...(weights === null ? [] : [weights])])];
}
