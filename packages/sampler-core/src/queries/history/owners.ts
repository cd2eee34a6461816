// Whose history it is: the factors whose levels are drawn again.
import { ModelError } from '../../messages/errors.js';
import type { SeenBy } from '../candidates.js';
import type { JointDraws } from '../joint-draws.js';
import { findLevel, levelCount, levelKey } from '../label-index.js';
import { sideOf } from '../latent/draws.js';
import { LinearPredictor } from '../linear-predictor.js';
import { cellOf, leavesOut, tableFromRows, type Row } from '../rows-table.js';
import { completeRows, inHistory } from './rows.js';

export interface History {
  rows: Row[];
  /** The factors in which all the rows have one level, and the interactions of those with anything else. */
  factors: number[];
  /** The one of them that is in the latent term: its level, which is −1 if new, and the term's other factor. */
  taste: SeenBy | null;
}

/** Reads only the grouping columns, with those that levels supply. */
export function groupingsOf(fit: JointDraws, rows: readonly Row[]): LinearPredictor {
  return new LinearPredictor(fit, tableFromRows(rows), { groups: [], withoutFixed: true });
}

/** By factor and row: what all spellings of the level have in common. */
function keysOf(fit: JointDraws, rows: readonly Row[]): (string | null)[][] {
  const groupings = groupingsOf(fit, rows);
  return fit.factors.map((_, factor) =>
    rows.map((_row, row) => {
      const label = groupings.labelOf(factor, row);
      return label === null ? null : levelKey(label);
    }),
  );
}

function ownedBy(fit: JointDraws, rows: Row[], shared: readonly number[], ranked = -1): History {
  const { latent, encoding } = fit;
  const first = groupingsOf(fit, rows.slice(0, 1));
  const levelOf = (factor: number): number => findLevel(fit.factors[factor].labels, first.labelOf(factor, 0) ?? '');
  // The term is a product, so only one of its sides can be drawn again: a new level before a known one.
  const sides = (latent?.sides ?? []).map(({ factor }) => factor).filter((factor) => shared.includes(factor));
  const own = sides.find((factor) => levelOf(factor) < 0) ?? sides.at(0);
  const owners = shared.filter((factor) => factor === own || !sides.includes(factor));
  const liesWithin = (factor: number): boolean =>
    owners.some((owner) =>
      encoding.factors[owner].columns.every((name) => encoding.factors[factor].columns.includes(name)),
    );
  return {
    rows,
    factors: [...fit.factors.keys()].filter(
      (factor) => factor !== ranked && liesWithin(factor) && (factor === own || sideOf(latent, factor) < 0),
    ),
    taste:
      latent && own !== undefined
        ? { factor: own, level: levelOf(own), ranked: latent.sides[1 - sideOf(latent, own)].factor }
        : null,
  };
}

/** It belongs to the largest factor that the context gives, and to any other in which all its rows agree with it. */
export function historyOfContext(fit: JointDraws, given: readonly Row[], context: Row, ranked: number): History {
  const rows = completeRows(fit, given, context);
  const [wanted, keys] = [keysOf(fit, [context]), inHistory(() => keysOf(fit, rows))];
  const size = (factor: number): number => levelCount(fit.factors[factor].labels);
  const others = [...fit.factors.keys()].filter((factor) => factor !== ranked).sort((a, b) => size(b) - size(a));
  const named = others.filter((factor) => wanted[factor][0] !== null);
  const user = named.find((factor) => fit.encoding.factors[factor].columns.length === 1) ?? named.at(0);
  if (user === undefined) {
    const message = others.length
      ? `Say whose history it is: give "${fit.encoding.factors[others[0]].name}" in the context. For a newcomer, any new label will do.`
      : 'A history needs a factor besides the ranked one, such as the user, and the fit has none.';
    throw new ModelError('invalid_request', message, ['context']);
  }
  const strayIn = (factor: number): number => keys[factor].findIndex((key) => key !== wanted[factor][0]);
  if (strayIn(user) >= 0) {
    const message = `Row ${strayIn(user) + 1} of the history has another "${fit.encoding.factors[user].name}" than the context. A history is of one.`;
    throw new ModelError('invalid_request', message, ['history', String(strayIn(user))]);
  }
  return ownedBy(
    fit,
    rows,
    named.filter((factor) => strayIn(factor) < 0),
    ranked,
  );
}

/** It belongs to the levels that all its rows share with all the rows to predict, or else with some of them. */
export function historyOfRows(fit: JointDraws, given: readonly Row[], asked: readonly Row[]): History {
  const common = fit.columns.all
    .filter((name) => !leavesOut(asked[0], name) && asked.every((row) => cellOf(row, name) === cellOf(asked[0], name)))
    .map((name) => [name, cellOf(asked[0], name)] as const);
  const rows = completeRows(fit, given, Object.fromEntries(common));
  const [wanted, keys] = [keysOf(fit, asked), inHistory(() => keysOf(fit, rows))];
  const shared = [...keys.keys()].filter((factor) =>
    keys[factor].every((key) => key !== null && key === keys[factor][0]),
  );
  const inAll = shared.filter((factor) => wanted[factor].every((key) => key === keys[factor][0]));
  const inSome = shared.filter((factor) => wanted[factor].includes(keys[factor][0]));
  // A history of one row shares its item too, which is not what it is asked about.
  const owners = rows.length === 1 && inAll.length > 0 ? inAll : inSome;
  if (owners.length > 0) return ownedBy(fit, rows, owners);
  const message = shared.length
    ? `No row to predict has the history's "${fit.encoding.factors[shared[0]].name}", so it would change nothing. Give both the same label.`
    : 'The rows of a history must all have one level of some factor, such as one user, and these share none.';
  throw new ModelError('invalid_request', message, ['history']);
}
