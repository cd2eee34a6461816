// Order statistics without a full sort.

/** Hoare's selection: afterwards values[rank] is in its sorted place, with nothing greater before it. */
function select(values: Float64Array, rank: number): void {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[rank];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const value = values[i];
      values[i++] = values[j];
      values[j--] = value;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}

/** R's default quantile, type 7. It reorders `values`. */
export function selectQuantile(values: Float64Array, probability: number): number {
  const position = (values.length - 1) * probability;
  const rank = Math.ceil(position);
  select(values, rank);
  let below = rank > position ? -Infinity : values[rank];
  for (let i = 0; i < rank && rank > position; i++) if (values[i] > below) below = values[i];
  return values[rank] - (rank - position) * (values[rank] - below);
}

/** The indices of the `count` greatest scores, greatest first. A score of −∞ is never chosen. */
export function topIndices(scores: Float64Array, count: number): number[] {
  const byScore = (left: number, right: number): number => scores[right] - scores[left] || left - right;
  let best: number[] = [];
  let threshold = -Infinity;
  for (let index = 0; index < scores.length; index++) {
    if (!(scores[index] > threshold) || best.push(index) < 2 * count) continue;
    best = best.sort(byScore).slice(0, count);
    threshold = scores[best[count - 1]];
  }
  return best.sort(byScore).slice(0, count);
}
