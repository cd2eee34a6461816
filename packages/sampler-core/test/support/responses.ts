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

/** A sum of exponentials, and for the fraction of the shape one more times a beta draw by Jöhnk's method. */
export function drawGamma(random, shape) {
  let [x, y] = [1, 1];
  while (x + y > 1) [x, y] = [shape % 1, 1 - (shape % 1)].map((power) => random.uniform() ** (1 / power));
  let total = (-Math.log(random.uniform()) * x) / (x + y || 1);
  for (let whole = 1; whole <= shape; whole++) total -= Math.log(random.uniform());
  return total;
}

function noise(random, link) {
  if (link === 'probit') return random.normal();
  return Math.log(link === 'cloglog' ? -Math.log(random.uniform()) : 1 / random.uniform() - 1);
}

export function drawResponse(random, { family, link }, predictor, parameters) {
  const { trials = 1, sigma, nu, shape, phi, zi, thresholds } = parameters;
  if (family.startsWith('zero_inflated_'))
    return random.uniform() < zi
      ? 0
      : drawResponse(random, { family: family.split('_').at(-1) }, predictor, parameters);
  if (family === 'student')
    return predictor + (sigma * random.normal()) / Math.sqrt(drawGamma(random, nu / 2) / (nu / 2));
  if (family === 'lognormal') return Math.exp(predictor + sigma * random.normal());
  if (family === 'gamma') return (Math.exp(predictor) * drawGamma(random, shape)) / shape;
  if (family.startsWith('beta')) {
    const [a, b] = [predictor, -predictor].map((x) => drawGamma(random, phi / (1 + Math.exp(-x))));
    if (family === 'beta') return a / (a + b);
    return Array.from({ length: trials }, () => random.uniform() * (a + b) < a).filter(Boolean).length;
  }
  if (family === 'gaussian') return predictor + sigma * random.normal();
  if (family === 'poisson') return poisson(random, Math.exp(predictor));
  if (family === 'negbinomial') return negativeBinomial(random, Math.exp(predictor), shape);
  if (family === 'cumulative') {
    const latent = predictor + noise(random, link);
    return 1 + thresholds.filter((threshold) => threshold < latent).length;
  }
  return Array.from({ length: trials }, () => noise(random, link) < predictor).filter(Boolean).length;
}
