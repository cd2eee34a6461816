import { indexAttributes } from '../../dist/queries/attributes.js';
import { jointDraws } from '../../dist/queries/joint-draws.js';
import { indexLabels } from '../../dist/queries/label-index.js';

/** A fit from the library, made ready for queries as the service does it. */
export function load({ result, encoding, keptDraws, parameterDraws, levels, attributes, effects, latent }) {
  const indices = levels.map(({ labels }) => indexLabels(labels));
  return jointDraws({
    model: result.model,
    encoding,
    attributes: indexAttributes(attributes, indices),
    chains: result.sampler.chains,
    keptDraws,
    latentVectors: latent?.draws,
    parameters: result.parameters.map(({ name }, index) => ({ name, draws: parameterDraws[index] })),
    factors: indices.map((labels, term) => ({
      labels,
      coefficients: effects[term].map(({ unit, draws, summaries }) => ({ unit, draws, mean: summaries.mean })),
    })),
  });
}
