// Draws responses of each family, sharing no code with the samplers.

function poisson(random, mean) {
  let count = 0;
  for (let time = -Math.log(random.uniform()); time < mean; count++) time -= Math.log(random.uniform());
  return count;
}

/** By inversion: successive probabilities have the ratio p (y + shape)/(y + 1). */
function negativeBinomial(random, mean, shape) {
  const p = mean / (mean + shape);
  let [count, probability, rest] = [0, (1 - p) ** shape, random.uniform()];
  for (; (rest -= probability) > 0 && count < 1e6; count++) probability *= (p * (count + shape)) / (count + 1);
  return count;
}

const logisticNoise = (random) => Math.log(1 / random.uniform() - 1);

export function drawResponse(random, { family, link }, predictor, { trials = 1, sigma, shape, thresholds }) {
  if (family === 'gaussian') return predictor + sigma * random.normal();
  if (family === 'poisson') return poisson(random, Math.exp(predictor));
  if (family === 'negbinomial') return negativeBinomial(random, Math.exp(predictor), shape);
  if (family === 'cumulative') {
    const latent = predictor + (link === 'probit' ? random.normal() : logisticNoise(random));
    return 1 + thresholds.filter((threshold) => threshold < latent).length;
  }
  return Array.from({ length: trials }, () => logisticNoise(random) < predictor).filter(Boolean).length;
}
