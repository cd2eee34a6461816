// A sample of the observations that a table's rows stand for.
import { observationsIn, type Frequencies } from './frequencies.js';

/** One from each of `size` equal stretches of the observations, or all if they are no more. A row may be among them often. */
export function sampleRows(rows: number, frequencies: Frequencies, size: number, random: () => number): Int32Array {
  const observations = observationsIn(rows, frequencies);
  const sample = new Int32Array(Math.min(size, observations));
  const stretch = observations / sample.length;
  let [row, passed] = [0, 0];
  for (let slot = 0; slot < sample.length; slot++) {
    const observation = Math.min(observations - 1, Math.floor((slot + random()) * stretch));
    while (frequencies && passed + frequencies[row] <= observation) passed += frequencies[row++];
    sample[slot] = frequencies ? row : observation;
  }
  return sample;
}
