// Connected components of the graph that joins two levels whenever a row has both.
import { indices } from '../math/buckets.js';
import type { Factor } from './factor.js';

export interface Components {
  count: number;
  /** For each factor, the component of each of its levels. */
  ofLevels: Int32Array[];
}

export function connectedComponents(factors: readonly Factor[]): Components {
  let nodes = 0;
  const offsets = factors.map(({ labels }) => (nodes += labels.length) - labels.length);
  const parent = indices(nodes);
  const rootOf = (start: number): number => {
    let node = start;
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  };

  let count = nodes;
  const first = factors[0].codes;
  for (let other = 1; other < factors.length; other++) {
    const { codes } = factors[other];
    for (let row = 0; row < codes.length && count > 1; row++) {
      const left = rootOf(first[row]);
      const right = rootOf(offsets[other] + codes[row]);
      if (left === right) continue;
      parent[Math.max(left, right)] = Math.min(left, right);
      count--;
    }
  }

  // A root is the lowest node of its component, so it is numbered before the others.
  const component = new Int32Array(nodes);
  for (let node = 0, next = 0; node < nodes; node++)
    component[node] = parent[node] === node ? next++ : component[rootOf(node)];
  return {
    count,
    ofLevels: factors.map(({ labels }, index) => component.subarray(offsets[index], offsets[index] + labels.length)),
  };
}
