// Refuses priors under which the posterior does not exist, and warns of those under which it has no variance.
//
// As a set of m standard deviations grows like t, the likelihood falls like t^−r, where r counts the directions
// that their factors add to those with flat priors. Under flat priors the posterior is proper only if r > m, and
// has a variance only if r > m + 2.
import { counted, ModelError, type Warning } from '../errors.js';
import type { AssignedPrior } from '../priors/assign.js';
import type { Factor } from './factor.js';

interface FlatScale {
  assigned: AssignedPrior;
  /** Null for the residual. */
  factor: Factor | null;
  levels: number;
}

const ADVICE = 'Leave the prior at its default, or give a proper one such as normal(0, s).';

/** The rank of the factors' joint incidence matrix, by elimination on its Gram matrix. */
function incidenceRank(factors: readonly Factor[]): number {
  let size = 0;
  const offsets = factors.map(({ labels }) => (size += labels.length) - labels.length);
  const gram = Array.from({ length: size }, () => new Float64Array(size));
  factors.forEach((left, l) =>
    factors.forEach((right, r) =>
      left.codes.forEach((code, row) => gram[offsets[l] + code][offsets[r] + right.codes[row]]++),
    ),
  );
  const counts = gram.map((row, i) => row[i]);
  let rank = 0;
  gram.forEach((pivot, i) => {
    if (pivot[i] < 1e-10 * counts[i]) return;
    rank++;
    for (const row of gram.slice(i + 1)) {
      const ratio = row[i] / pivot[i];
      for (let j = i; j < size; j++) row[j] -= ratio * pivot[j];
    }
  });
  return rank;
}

function improper(scales: readonly FlatScale[], rows: number): ModelError {
  const sizes = scales.map(({ factor, levels }) =>
    factor ? `"${factor.name}" has ${counted(levels, 'level')}` : `the data have ${counted(rows, 'row')}`,
  );
  return new ModelError(
    'improper_posterior',
    `A flat prior on ${scales.map(({ assigned }) => assigned.name).join(' and ')} makes the posterior improper, since ${sizes.join(' and ')}: too few to bound it. ${ADVICE}`,
    ['priors', scales[0].assigned.key ?? ''],
  );
}

/** `priors` has one entry for each factor and a last one for the residual. */
export function checkFlatScales(
  factors: readonly Factor[],
  priors: readonly AssignedPrior[],
  flatLocations: number,
  rows: number,
): Warning[] {
  const flat = priors
    .map((assigned, index): FlatScale => ({
      assigned,
      factor: factors.at(index) ?? null,
      levels: factors.at(index)?.labels.length ?? rows,
    }))
    .filter(({ assigned }) => assigned.prior.kind === 'flat')
    .sort((left, right) => left.levels - right.levels);

  flat.forEach((scale, index) => {
    if (scale.levels - flatLocations <= 1) throw improper([scale], rows);
    const together = flat.slice(0, index + 1);
    if (scale.levels - flatLocations > together.length) return;
    const rank = together.every(({ factor }) => factor)
      ? incidenceRank(together.flatMap(({ factor }) => factor ?? []))
      : rows;
    if (rank - flatLocations <= together.length) throw improper(together, rows);
  });

  return flat
    .filter(({ levels }) => levels - flatLocations <= 3)
    .map(({ assigned, levels, factor }) => ({
      code: 'heavy_tailed_posterior',
      message: `With a flat prior and only ${counted(levels, factor ? 'level' : 'row')}, the posterior of ${assigned.name} has no variance. Use its median and quantiles; its mean and sd, and the intercept's sd, will not settle. ${ADVICE}`,
    }));
}

export function exactFitError(cause: string): ModelError {
  return new ModelError(
    'improper_posterior',
    `${cause}, so no residual noise is left and the posterior of sigma is improper. Look for repeated rows or a response computed from the factors, or give sigma a constant prior.`,
  );
}

/** With no variation inside the levels of a factor, the likelihood grows without bound as sigma falls to 0. */
export function checkResidualVariation(name: string, response: Float64Array, factors: readonly Factor[]): void {
  for (const { name: factorName, labels, codes } of factors) {
    if (labels.length === response.length) continue;
    const firstValue = new Float64Array(labels.length).fill(NaN);
    const isConstantWithin = codes.every((level, row) => {
      if (Number.isNaN(firstValue[level])) firstValue[level] = response[row];
      return firstValue[level] === response[row];
    });
    if (isConstantWithin) throw exactFitError(`"${name}" never varies within a level of "${factorName}"`);
  }
}
