// What is stored with a fit about its latent term.

export interface LatentEncoding {
  /** The indices of its two factors, which are its sides. */
  factors: number[];
  rank: number;
  /** The term is this times the dot product of two stored vectors. */
  unit: number;
}

/**
 * The stored vectors have a row for each level of the first side, and then of the second. These rows follow: the
 * population's spreads, and for each side its correlations with the intercepts.
 */
export const POPULATION_ROWS = 3;
