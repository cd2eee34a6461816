// Counts that are 0 with the chance zi, and otherwise come from a family of counts with mean exp(η).
import type { Family } from './family.js';
import { negbinomial } from './negbinomial.js';
import { poisson } from './poisson.js';
import { simulatedInterval, type RowDraws } from './predictive.js';

function inflated(counts: Family): Omit<Family, 'name' | 'suits' | 'likelihoods'> {
  const { predictive } = counts;
  const inflationOf = ({ parameters }: RowDraws, draw: number): number => parameters[counts.parameters.length][draw];
  return {
    field: null,
    parameters: [...counts.parameters, { name: 'zi', support: 'chance', defaultPrior: { kind: 'beta', a: 1, b: 1 } }],
    read: (response, options, numbersIn) => counts.read(response, options, numbersIn),
    predictive: {
      mean: (row, draw) => (1 - inflationOf(row, draw)) * predictive.mean(row, draw),
      logDensity(row, draw, value) {
        const inflation = inflationOf(row, draw);
        const counted = Math.log1p(-inflation) + predictive.logDensity(row, draw, value);
        return value > 0 ? counted : Math.log(inflation + Math.exp(counted));
      },
      simulator(row, source) {
        const simulate = predictive.simulator(row, source);
        return (draw) => (source() < inflationOf(row, draw) ? 0 : simulate(draw));
      },
      observe(row, tail) {
        return simulatedInterval(this, row, tail);
      },
    },
    // That of the counts which are not inflated zeros.
    latentVariance: (summary, parameters) =>
      counts.latentVariance(
        { ...summary, meanResponse: summary.meanResponse / (1 - parameters[counts.parameters.length]) },
        parameters,
      ),
  };
}

export const zeroInflatedPoisson: Family<'zero_inflated_poisson'> = {
  ...inflated(poisson),
  name: 'zero_inflated_poisson',
  suits: 'a Poisson count with extra zeros',
  likelihoods: { log: 'zeroInflatedPoisson' },
  remedies: { overdispersion: 'Fit the zero_inflated_negbinomial family instead.' },
};

export const zeroInflatedNegbinomial: Family<'zero_inflated_negbinomial'> = {
  ...inflated(negbinomial),
  name: 'zero_inflated_negbinomial',
  suits: 'a count with extra zeros',
  likelihoods: { log: 'zeroInflatedNegbinomial' },
};
