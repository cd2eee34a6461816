// Compares the effects of levels with each other, on the scale of the linear predictor.
import { ModelError, type Warning } from '../messages/errors.js';
import { listed, suggest } from '../messages/text.js';
import { columnsOfCovariate } from '../model/covariates/encoding.js';
import { interactionParts } from '../model/factor.js';
import { matchColumn } from '../spelling/names.js';
import { parentsOf } from './attributes.js';
import { partialEffects, transformedResponse } from './cautions.js';
import { centralInterval, type Interval } from './intervals.js';
import type { JointDraws } from './joint-draws.js';
import { sideOf } from './latent/draws.js';
import { LinearPredictor } from './linear-predictor.js';
import { findFactor, findNamed } from './names.js';
import { tableFromRows, type Row } from './rows-table.js';

export interface ComparisonQuery {
  factor: string;
  levels: readonly string[];
  coefficient?: string;
  /** Whether to add the effects of the levels that these are nested in. */
  total?: boolean;
  /** The covariates' values at which to count the slopes, and the level for which to count a latent term. */
  at?: Row;
  interval: number;
}

export interface Comparison {
  levels: (Interval & { level: string; probabilityBest: number })[];
  /** Of `first` less `second`, for each pair in the order given. */
  differences: (Interval & { first: string; second: string; probabilityPositive: number })[];
  /** The levels that the fit has not seen. */
  newLevels: string[];
  filled: string[];
  warnings: Warning[];
}

/** Where the factor is one side of a latent term, the other side. */
function partnerOf({ latent }: JointDraws, factor: number): number | undefined {
  const side = sideOf(latent, factor);
  return side < 0 ? undefined : latent?.sides[1 - side].factor;
}

function tastesIgnored(partner: string): Warning {
  const message = `The levels' order differs from one "${partner}" to another, and this comparison is of their average. To compare them for one, give it as "${partner}" in "at".`;
  return { code: 'tastes_ignored', message };
}

function checkPlace({ encoding }: JointDraws, { at, coefficient }: ComparisonQuery, partner: number | undefined): void {
  if (!at) return;
  if (coefficient !== undefined)
    throw new ModelError('invalid_request', '"at" counts every coefficient, so leave "coefficient" out.', ['at']);
  const columns = [...new Set(encoding.covariates.flatMap(columnsOfCovariate))];
  if (partner !== undefined) columns.push(...encoding.factors[partner].columns);
  const unknown = Object.keys(at).find((name) => matchColumn(name, columns) === undefined);
  if (unknown === undefined) return;
  const message = `The model has no covariate "${unknown}". ${suggest(unknown, columns)}`;
  throw new ModelError('unknown_column', message.trim(), ['at', unknown]);
}

/** Each level stands for a row. What is wrong with a row can only have come from `at`. */
function predictorOf(fit: JointDraws, factor: number, groups: number[], query: ComparisonQuery): LinearPredictor {
  const { columns } = fit.encoding.factors[factor];
  const rows = query.levels.map((label) => {
    const parts = interactionParts(label, columns.length);
    return { ...query.at, ...Object.fromEntries(columns.map((column, part) => [column, parts?.[part] ?? label])) };
  });
  try {
    return new LinearPredictor(fit, tableFromRows(rows), { groups, withoutFixed: true, preferred: factor });
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    throw new ModelError(error.code, error.message.replace(/\b[Rr]ow \d+/, '"at"'), ['at', ...error.field.slice(1)]);
  }
}

function slopesIgnored(slopes: ReadonlySet<string>): Warning[] {
  if (slopes.size === 0) return [];
  const message = `The levels also differ in their slopes on ${listed([...slopes])}, so their order depends on where they are compared. This comparison leaves those slopes out. Say where to compare with "at".`;
  return [{ code: 'slopes_ignored', message }];
}

function onlySlope(name: string): Warning {
  const message = `The levels have no intercept, so this compares their coefficients of ${name}. To compare the levels themselves, say where with "at".`;
  return { code: 'slopes_ignored', message };
}

function contrast(labels: readonly string[], draws: Float64Array[], interval: number): Comparison['differences'] {
  return draws.flatMap((own, first) =>
    draws.slice(first + 1).map((other, offset) => {
      const difference = own.map((value, draw) => value - other[draw]);
      const probabilityPositive = difference.filter((value) => value > 0).length / difference.length;
      return {
        first: labels[first],
        second: labels[first + 1 + offset],
        ...centralInterval(difference, interval),
        probabilityPositive,
      };
    }),
  );
}

export function compare(fit: JointDraws, query: ComparisonQuery): Comparison {
  const { levels, coefficient, total = false, at, interval } = query;
  const factor = findFactor(fit, query.factor);
  const names = fit.encoding.factors[factor].coefficients.map(({ name }) => name);
  const chosen = names[coefficient === undefined ? 0 : findNamed(names, coefficient, 'coefficient')];
  const groups = [factor, ...(total ? parentsOf(fit, factor) : [])];
  const partners = groups.flatMap((group) => partnerOf(fit, group) ?? []);
  // With both of its sides among the groups, the term is part of what is compared.
  const partner = partners.length === 1 ? partners[0] : undefined;
  checkPlace(fit, query, partner);
  const predictor = predictorOf(fit, factor, groups, query);
  const isAveraged = partner !== undefined && predictor.labelOf(partner, 0) === null;
  const isOfLevels = at !== undefined || chosen === 'Intercept';

  const newLevels: string[] = [];
  const ignored = new Set<string>();
  const draws = levels.map((label, row) => {
    const own = new Float64Array(fit.count);
    for (const group of groups) {
      const values = fit.encoding.factors[group].coefficients.map((term) => {
        const value = at ? predictor.valueOf(term, row) : term.name === chosen ? 1 : NaN;
        if (Number.isNaN(value) && (at || chosen === 'Intercept')) ignored.add(term.name);
        return value || 0;
      });
      if (!predictor.addEffect(group, row, values, own) && group === factor) newLevels.push(label);
    }
    if (isOfLevels && partners.length > 0 && !isAveraged) predictor.addLatent(row, own);
    return own;
  });

  const wins = draws.map(() => 0);
  for (let draw = 0; draw < fit.count; draw++)
    wins[draws.reduce((best, own, index) => (own[draw] > draws[best][draw] ? index : best), 0)]++;
  const isOfUnnamedSlope = !at && coefficient === undefined && chosen !== 'Intercept';
  return {
    levels: draws.map((own, index) => ({
      level: levels[index],
      ...centralInterval(own.slice(), interval),
      probabilityBest: wins[index] / fit.count,
    })),
    differences: contrast(levels, draws, interval),
    newLevels,
    filled: at || total ? predictor.filled : [],
    warnings: [
      ...partialEffects(fit, factor, total),
      ...(isOfUnnamedSlope ? [onlySlope(chosen)] : slopesIgnored(ignored)),
      ...(isOfLevels && isAveraged ? [tastesIgnored(fit.encoding.factors[partner].name)] : []),
      ...(at ? predictor.warnings() : []),
      ...transformedResponse(fit, 'These effects'),
    ],
  };
}
