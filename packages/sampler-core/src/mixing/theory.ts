// What Papaspiliopoulos, Roberts and Zanella predict from a design's balance and its numbers of levels.
import { sum } from '../math/vectors.js';
import { connectedComponents } from '../model/components.js';
import { interaction, levelSums, type Factor } from '../model/factor.js';
import type { Model } from '../model/model.js';
import type { Prior } from '../priors/prior.js';

export interface DesignBalance {
  balancedLevels: boolean;
  balancedCells: boolean;
  /** Groups of levels that no row joins. One factor alone counts as one. */
  components: number;
}

export interface Prediction {
  /** The mixing time that the paper's formula gives, or null where it has none. */
  theory: number | null;
  theorySource: 'theorem2' | 'theorem4' | 'conjecture' | null;
  /** Whether the design has the balance that the formula assumes. */
  theoryApplies: boolean;
}

const NO_PREDICTION: Prediction = { theory: null, theorySource: null, theoryApplies: false };

export function describeBalance({ factors, sizes, response }: Model): DesignBalance {
  const isBalanced = (factor: Factor): boolean =>
    levelSums(factor, sizes).every((weight, _, [first]) => Math.abs(weight / first - 1) < 1e-9);
  const balancedLevels = factors.every(isBalanced);
  const cells = factors.reduce((product, { labels }) => product * labels.length, 1);
  const crossed = balancedLevels && cells <= response.length ? interaction(factors) : null;
  return {
    balancedLevels,
    balancedCells: crossed !== null && crossed.labels.length === cells && isBalanced(crossed),
    components: factors.length > 1 ? connectedComponents(factors).count : 1,
  };
}

function varianceOf(prior: Prior): number {
  return prior.kind === 'constant' ? prior.value ** 2 : NaN;
}

export function predict(
  model: Model,
  balance: DesignBalance,
  auxiliaryRate: number | null,
): { gibbs: Prediction; collapsed: Prediction } {
  const { factors, sizes, response, fixed, locations, familyPriors } = model;
  const isPapersModel = fixed.width === 1 && fixed.hasIntercept && locations.every(({ precision }) => precision === 0);
  if (!isPapersModel) return { gibbs: NO_PREDICTION, collapsed: NO_PREDICTION };

  // N τ₀/(I_k τ_k)
  const totalWeight = sizes ? sum(sizes) : response.length;
  const ratios = factors.map(
    ({ labels, coefficients }) =>
      (totalWeight * varianceOf(coefficients[0].prior)) / (labels.length * varianceOf(familyPriors[0])),
  );
  const gibbs = 1 + Math.max(...ratios);
  if (balance.balancedCells || factors.length === 1) {
    const basis = { theorySource: 'theorem2', theoryApplies: balance.balancedCells } as const;
    return { gibbs: { theory: gibbs, ...basis }, collapsed: { theory: 1, ...basis } };
  }
  if (auxiliaryRate === null)
    return {
      gibbs: { theory: gibbs, theorySource: 'conjecture', theoryApplies: balance.balancedLevels },
      collapsed: NO_PREDICTION,
    };
  const basis = { theorySource: 'theorem4', theoryApplies: balance.balancedLevels } as const;
  const collapsedRate = ratios.reduce((rate, ratio) => (rate * ratio) / (1 + ratio), auxiliaryRate);
  return { gibbs: { theory: gibbs, ...basis }, collapsed: { theory: 1 / (1 - collapsedRate), ...basis } };
}
