// Warnings for answers whose numbers do not mean what they would be taken to mean.
import type { Warning } from '../messages/errors.js';
import { listed, rounded, suggest } from '../messages/text.js';
import { columnsOfCovariate, computationOf } from '../model/covariates/encoding.js';
import { matchColumn } from '../spelling/names.js';
import { attributesOf, parentsOf, type Nesting } from './attributes.js';
import { transformedResponseOf, type JointDraws } from './joint-draws.js';
import type { Row } from './rows-table.js';

const MAX_UNKNOWN_COLUMNS = 10;
/** With less of the draws than this on one side of their mean, a few of them decide it. */
const LOPSIDED_SHARE = 0.15;

/** `extra` are keys that the rows may have besides columns. */
export function unknownColumns({ columns }: JointDraws, rows: Iterable<Row>, extra: readonly string[] = []): Warning[] {
  const names = new Set<string>();
  for (const row of rows) for (const name in row) names.add(name);
  const inputs = columns.all.filter((column) => !columns.response.includes(column));
  return [...names]
    .filter((name) => !extra.includes(name) && !columns.all.some((column) => matchColumn(column, [name]) !== undefined))
    .slice(0, MAX_UNKNOWN_COLUMNS)
    .map((name) => ({
      code: 'unknown_column',
      message: `The model has no column "${name}", so it was ignored. ${suggest(name, inputs)}`.trim(),
    }));
}

/** `numbers` names what is on that scale, in the plural. */
export function transformedResponse(
  { transformedResponse: response }: Pick<JointDraws, 'transformedResponse'>,
  numbers: string,
): Warning[] {
  if (response === null) return [];
  const message = `${numbers} are on the scale of ${response}, and not in the column's own units. Do not compare them with those of a fit to another scale. Medians and interval ends can be transformed back, and means cannot.`;
  return [{ code: 'transformed_response', message }];
}

/** The same for a table of effects, which is read without the joint draws. */
export function transformedEffects(model: JointDraws['model']): Warning[] {
  return transformedResponse({ transformedResponse: transformedResponseOf(model) }, 'These effects');
}

function firstOutside(values: Float64Array, low: number, high: number): number | undefined {
  for (let row = 0; row < values.length; row++) if (values[row] < low || values[row] > high) return values[row];
  return undefined;
}

/** Of a covariate's values, if one lies further beyond those of the fit's data than they are wide. */
export function extrapolation(
  { attributes, encoding }: JointDraws,
  covariate: number,
  values: Float64Array,
): Warning[] {
  const [least, greatest] = attributes.ranges.at(covariate) ?? [NaN, NaN];
  const width = greatest - least;
  const far = firstOutside(values, least - width, greatest + width);
  if (far === undefined || width === 0 || encoding.offsets.includes(covariate)) return [];
  const message = `${computationOf(encoding.covariates[covariate]).text} is ${rounded(far)} here, and ran from ${rounded(least)} to ${rounded(greatest)} in the fit's data. The interval assumes that the same trend holds that far out. Check the units.`;
  return [{ code: 'extrapolation', message }];
}

export function isLopsided(draws: Float64Array, mean: number): boolean {
  let [below, above] = [0, 0];
  for (let draw = 0; draw < draws.length; draw++) {
    below += Number(draws[draw] < mean);
    above += Number(draws[draw] > mean);
  }
  return below * above > 0 && Math.min(below, above) < LOPSIDED_SHARE * draws.length;
}

export function skewedMean(whose: string, advice: string): Warning {
  return {
    code: 'skewed_mean',
    message: `The mean of ${whose} is decided by a few extreme possibilities and is not a typical value, as happens with an unseen level of a factor that has few levels. ${advice}`,
  };
}

/** What a factor's effects leave out: the levels that they are nested in, unless `isTotal`, and their own covariates. */
export function partialEffects(fit: Nesting, factor: number, isTotal: boolean): Warning[] {
  const { factors, covariates } = fit.encoding;
  const { name } = factors[factor];
  const parents = isTotal ? [] : parentsOf(fit, factor).map((parent) => `"${factors[parent].name}"`);
  const adjusted = [...new Set(attributesOf(fit, factor).map(({ column }) => column))]
    .filter((column) => covariates.some((covariate) => columnsOfCovariate(covariate).includes(column)))
    .map((column) => `"${column}"`);
  const warnings: Warning[] = [];
  if (parents.length) {
    warnings.push({
      code: 'own_effects',
      message: `"${name}" is nested in ${listed(parents)}, so these effects say only how each level differs from the others there. To compare levels across them, set "total".`,
    });
  }
  if (adjusted.length) {
    warnings.push({
      code: 'adjusted_effects',
      message: `These effects leave out what each level of "${name}" owes to its ${listed(adjusted)}. To see how the levels do with that counted, ask for a ranking or for predictions.`,
    });
  }
  return warnings;
}
