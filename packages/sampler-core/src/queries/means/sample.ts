// Samples of a group's rows. Every few draws have a sample of their own, so the samples' errors leave a mean over the
// draws alone, and only add a spread that can be measured.
import { sum } from '../../math/vectors.js';
import { quickRandom } from '../../random/seeded.js';

/** The places of the rows that stand for all in `width` draws from `from`. */
export interface SampleWindow {
  places: Int32Array;
  from: number;
  width: number;
}

/** The draws that share a sample. A level's lie side by side in memory, so more are quicker, while windows remain many. */
const WIDTH = { least: 8, most: 16 };
const ENOUGH_WINDOWS = 50;
/** This much of a sample goes by weight alone, so that rows where the response is flat are not missed. */
const EVEN_SHARE = 0.2;

/** Each row's chance in a sample, which goes by its share times its slope. */
export function chancesOf(shares: Float64Array, slopes: Float64Array): Float64Array {
  const chances = new Float64Array(shares.length);
  for (let i = 0; i < shares.length; i++) chances[i] = shares[i] * Math.abs(slopes[i]);
  const [total, even] = [sum(chances), EVEN_SHARE / sum(shares)];
  const isUsable = total > 0 && total < Infinity;
  for (let i = 0; i < shares.length; i++)
    chances[i] = isUsable
      ? even * shares[i] + ((1 - EVEN_SHARE) * chances[i]) / total
      : (even * shares[i]) / EVEN_SHARE;
  return chances;
}

/**
 * The chances are laid end to end and cut into `size` stretches, and each window of draws takes one row from each.
 */
export function sampleWindows(chances: Float64Array, size: number, draws: number): SampleWindow[] {
  const width = draws < ENOUGH_WINDOWS * WIDTH.most ? WIDTH.least : WIDTH.most;
  const windows = Math.ceil(draws / width);
  const places = new Int32Array(windows * size);
  const random = quickRandom(size);
  let [place, reached] = [0, chances[0]];
  for (let stretch = 0; stretch < size; stretch++) {
    const turn = Math.floor(random() * windows);
    for (let index = 0; index < windows; index++) {
      const point = (stretch + (index + random()) / windows) / size;
      while (reached < point && place < chances.length - 1) reached += chances[++place];
      places[((index + turn) % windows) * size + stretch] = place;
    }
  }
  return Array.from({ length: windows }, (_, index) => ({
    places: places.subarray(index * size, (index + 1) * size),
    from: index * width,
    width: Math.min(width, draws - index * width),
  }));
}
