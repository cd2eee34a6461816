// Simulation-based calibration (Talts et al., 2018): under a correct sampler, the rank of a value drawn from the prior
// among the posterior draws that its data give is uniform.
import { tableFromColumns } from '../../dist/index.js';
import { createMemory } from '../../dist/kernels/arena.js';
import { simdKernels } from '../../dist/kernels/simd.js';
import { buildModel } from '../../dist/model/model.js';
import { advance } from '../../dist/run/advance.js';
import { planFit } from '../../dist/run/plan.js';
import { resolveSettings } from '../../dist/run/settings.js';
import { randomSource } from './designs.js';
import { average, NORMAL_LIMIT, standardDeviation } from './statistics.js';

/** `npm run test:calibration` multiplies the replicates. */
const REPLICATES = 250 * Number(process.env.CALIBRATION_SCALE ?? 1);
const DRAWS = 39;
const BINS = 8;

/** Chi-square with 7 degrees of freedom passes this once in 100,000 times. */
const CHI_SQUARE_LIMIT = 35.3;

/** The greatest of three statistics, each over its limit: of the histogram, of the mean rank and of its spread. */
function departure(ranks) {
  const counts = Array(BINS).fill(0);
  for (const rank of ranks) counts[Math.floor((rank * BINS) / (DRAWS + 1))]++;
  const expected = ranks.length / BINS;
  const chiSquare = counts.reduce((total, count) => total + (count - expected) ** 2 / expected, 0);
  const centred = ranks.map((rank) => (rank + 0.5) / (DRAWS + 1) - 0.5);
  const location = centred.reduce((total, value) => total + value, 0) / Math.sqrt(ranks.length / 12);
  const spread = centred.reduce((total, value) => total + Math.abs(value) - 0.25, 0) / Math.sqrt(ranks.length / 48);
  return Math.max(chiSquare / CHI_SQUARE_LIMIT, Math.abs(location) / NORMAL_LIMIT, Math.abs(spread) / NORMAL_LIMIT);
}

/**
 * `simulate(random)` returns `{ columns, model, truth }`, where `truth` lists the traced quantities in order: the
 * parameters, then each effect's average level, then each effect's spread. It may also be a function of the plan and the
 * model, and leave gaps. Returns the departure from uniformity of each, which is under 1 for a calibrated sampler.
 * `tamper` may replace kernels.
 */
export function calibrate(simulate, { scheme = {}, thinning = 4, tamper = (kernels) => kernels } = {}) {
  const memory = createMemory();
  const kernels = tamper(simdKernels(memory));
  const ranks = [];
  for (let seed = 0; seed < REPLICATES; seed++) {
    const { columns, model, truth } = simulate(randomSource(1_000_000 + seed));
    const built = buildModel(tableFromColumns(columns), model);
    const plan = planFit(built, resolveSettings({ ...scheme, chains: 2, seed }), { memory });
    // The two chains of a pair cost no more than one, so each gives half of the draws.
    const [warmup, sweeps] = [60 + 10 * thinning, Math.ceil(DRAWS / 2) * thinning];
    advance(plan, { pair: 0, firstSweep: 0, sweeps: warmup, firstDraw: null }, kernels);
    const trace = advance(plan, { pair: 0, firstSweep: warmup, sweeps, firstDraw: 0 }, kernels);

    const effects = plan.outline.terms.flatMap(({ coefficients }) =>
      coefficients.map(({ unit }) => ({ origin: 0, unit })),
    );
    const quantities = [...plan.outline.parameters, ...effects, ...effects];
    (Array.isArray(truth) ? truth : truth(plan, built)).forEach((value, quantity) => {
      const { origin = 0, unit } = quantities[quantity] ?? built.latent;
      const ofBoth = trace.subarray(2 * quantity * sweeps, 2 * (quantity + 1) * sweeps);
      const draws = ofBoth.filter((_, sweep) => sweep % thinning === 0).subarray(0, DRAWS);
      (ranks[quantity] ??= []).push(draws.filter((draw) => origin + unit * draw < value).length);
    });
  }
  return ranks.map(departure);
}

export function averagesAndSpreads(levelValues) {
  return [...levelValues.map(average), ...levelValues.map(standardDeviation)];
}
