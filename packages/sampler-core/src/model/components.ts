// Connected components of the graph that joins two levels whenever a row has both.
import { indices } from '../math/buckets.js';
import type { Factor } from './factor.js';

export interface Components {
  count: number;
  /** For each factor, the component of each of its levels. */
  ofLevels: Int32Array[];
}

function rootOf(parent: Int32Array, start: number): number {
  let node = start;
  while (parent[node] !== node) node = parent[node] = parent[parent[node]];
  return node;
}

/** Joins each row's two nodes, the second of which count from `offset`. Returns how many of `components` are left. */
function join(parent: Int32Array, components: number, first: Int32Array, second: Int32Array, offset: number): number {
  let count = components;
  for (let row = 0; row < first.length && count > 1; row++) {
    if (parent[first[row]] === parent[offset + second[row]]) continue;
    const left = rootOf(parent, first[row]);
    const right = rootOf(parent, offset + second[row]);
    if (left === right) continue;
    parent[Math.max(left, right)] = Math.min(left, right);
    count--;
  }
  return count;
}

export function connectedComponents(factors: readonly Factor[]): Components {
  let nodes = 0;
  const offsets = factors.map(({ labels }) => (nodes += labels.length) - labels.length);
  const parent = indices(nodes);
  let count = nodes;
  for (let other = 1; other < factors.length; other++)
    count = join(parent, count, factors[0].codes, factors[other].codes, offsets[other]);

  // A root is the lowest node of its component, so it is numbered before the others.
  const component = new Int32Array(nodes);
  for (let node = 0, next = 0; node < nodes; node++)
    component[node] = parent[node] === node ? next++ : component[rootOf(parent, node)];
  return {
    count,
    ofLevels: factors.map(({ labels }, index) => component.subarray(offsets[index], offsets[index] + labels.length)),
  };
}
