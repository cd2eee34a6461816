// What every engine gives a run.
import type { RunPart } from '../kernels/crew/parts.js';
import type { Lanes } from '../kernels/kernels.js';
import type { Scale } from './shared/scale.js';

export type Algorithm = 'auto' | 'collapsed' | 'gibbs';

export interface Scheme {
  algorithm: Algorithm;
  parameterExpansion: boolean;
}

/** A pair of chains. */
export interface Sampler {
  /** The levels' effects, by term and then coefficient. */
  effects: Lanes[];
  /** Their standard deviations, in the same order. */
  scales: Scale[];
  /** `adjust` may move the effects and their scales from where they were put. */
  start(adjust: () => void): void;
  /** While `adaptation` is the number of the sweep, and not null, it may tune its proposals. */
  sweep(adaptation: number | null): void;
  /** Writes one chain's parameters, and the variance that each factor adds to an average row, in standard units. */
  read(lane: number, parameters: Float64Array, variances: Float64Array): void;
  /** For a thread that helps with the sweeps of these chains. */
  runPart?: RunPart;
  latent?: LatentView;
}

export interface LatentView {
  /** What `adjust` may move: the scale of each dimension, and each side's standardised vectors. */
  scales: Lanes;
  vectors: Lanes[];
  /** Writes one chain's sample of predictions. */
  readProbes(lane: number, target: Float64Array): void;
  /** The vectors and the population's rows, as they are stored. */
  publish: () => Lanes;
}
