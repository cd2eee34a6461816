import { logistic, millsRatio, softplus } from '../../math/special.js';
import type { RowKernelName, TileKernels } from '../row-kernels.js';

/** The log density, its slope, minus its second derivative, and its slope in the upper threshold. */
type Row = (response: number, size: number, predictor: number, parameter: (index: number) => number) => number[];

export function softplusRow(weight: number, x: number): number[] {
  return [-weight * softplus(x), -weight * logistic(x), weight * logistic(x) * logistic(-x)];
}

const ROWS: Record<RowKernelName, Row> = {
  poisson: (_response, _size, predictor) => [-Math.exp(predictor), -Math.exp(predictor), Math.exp(predictor)],

  logistic: (_response, _size, predictor) => softplusRow(1, predictor),

  negbinomial: (count, _size, predictor, parameter) => softplusRow(count + parameter(0), predictor),

  ordinalProbit(category, _size, predictor, parameter) {
    const [lower, upper] = [parameter(2 * category) - predictor, parameter(2 * category + 1) - predictor];
    const isReflected = lower > -upper;
    const [low, high] = isReflected ? [-upper, -lower] : [lower, upper];
    const logUnit = -0.5 * Math.min(high, 0) ** 2;
    const [lowDensity, highDensity] = [Math.exp(-0.5 * low * low - logUnit), Math.exp(-0.5 * high * high - logUnit)];
    const highTail = highDensity * millsRatio(Math.abs(high));
    const mass = Math.max(
      (high < 0 ? highTail : Math.sqrt(2 * Math.PI) - highTail) - lowDensity * millsRatio(-low),
      1e-100,
    );
    const pull = (lowDensity - highDensity) / mass;
    const curvature = pull * pull + (high * highDensity - low * lowDensity) / mass;
    return [
      logUnit + Math.log(mass),
      isReflected ? -pull : pull,
      Math.max(0, curvature),
      (isReflected ? lowDensity : highDensity) / mass,
    ];
  },
};

export const tileKernels: TileKernels = {
  addTerm({ column, codes, values }, first, coefficients, base, target) {
    for (let i = 0; i < base.length; i++) {
      const row = first + (i >> 1);
      target[i] =
        base[i] + (values ? values[row] : 1) * coefficients[2 * (column + (codes ? codes[row] : 0)) + (i & 1)];
    }
  },

  sumTerm({ column, codes, values }, first, source, sums) {
    for (let i = 0; i < source.length; i++) {
      const row = first + (i >> 1);
      sums[2 * (column + (codes ? codes[row] : 0)) + (i & 1)] += (values ? values[row] : 1) * source[i];
    }
  },

  addByLevel({ starts }, { first, firstLevel }, values, effects, target) {
    for (let i = 0, level = firstLevel; i < target.length; i++) {
      const row = first + (i >> 1);
      while (row >= starts[level + 1]) level++;
      target[i] += (values ? values[row] : 1) * effects[2 * level + (i & 1)];
    }
  },

  sumByLevel({ starts, counts }, { first, firstLevel }, left, right, source, sums) {
    for (let i = 0, level = firstLevel; i < source.length; i++) {
      const row = first + (i >> 1);
      while (row >= starts[level + 1]) level++;
      if (row < starts[level] + counts[level])
        sums[2 * level + (i & 1)] += source[i] * (left?.[row] ?? 1) * (right?.[row] ?? 1);
    }
  },

  weigh(weights, first, target) {
    for (let i = 0; i < target.length; i++) target[i] *= weights[first + (i >> 1)];
  },

  likelihood({ name, response, sizes }, first, parameters, predictor, logDensities, derivatives) {
    for (let i = 0; i < predictor.length; i++) {
      const row = first + (i >> 1);
      const values = ROWS[name](
        response?.[row] ?? 0,
        sizes?.[row] ?? 1,
        predictor[i],
        (index) => parameters[2 * index + (i & 1)],
      );
      logDensities[i] = values[0];
      if (!derivatives) continue;
      derivatives.slopes[i] = values[1];
      derivatives.curvatures[i] = values[2];
      if (values.length > 3) derivatives.upperSlopes[i] = values[3];
    }
  },
};
