// A family as a function of the linear predictor alone, with its other parameters at their posterior means.
import { familyNamed } from '../../families/index.js';
import type { Predictive, RowDraws } from '../../families/predictive.js';
import { mean } from '../../math/vectors.js';
import type { JointDraws } from '../joint-draws.js';

export class TypicalDraw {
  private readonly predictive: Predictive;
  private readonly row: RowDraws;

  constructor({ model, parameters, thresholds }: JointDraws) {
    const centres = (all: Float64Array[]): Float64Array[] => all.map((draws) => Float64Array.of(mean(draws)));
    this.predictive = familyNamed(model.family).predictive;
    this.row = {
      predictor: new Float64Array(1),
      size: 1,
      parameters: centres(parameters),
      thresholds: centres(thresholds),
      model,
    };
  }

  mean(predictor: number, size: number): number {
    return this.predictive.mean(this.at(predictor, size), 0);
  }

  logDensity(predictor: number, size: number, value: number): number {
    return this.predictive.logDensity(this.at(predictor, size), 0, value);
  }

  private at(predictor: number, size: number): RowDraws {
    this.row.predictor[0] = predictor;
    this.row.size = size;
    return this.row;
  }
}
