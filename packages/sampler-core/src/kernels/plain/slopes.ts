import { triangle } from '../../math/packed.js';
import { dot } from '../../math/vectors.js';
import { LANES, type Lanes } from '../kernels.js';
import type { RowTable, SlopeKernels, Stack } from '../slopes.js';

/** Calls `visit` with each entry of the table, and its places in the own stack and the partner's. */
function eachEntry(
  { starts, offsets, own, partner, partnerLevels }: RowTable,
  visit: (value: number, ownPlace: number, partnerPlace: number) => void,
): void {
  for (let level = 0; level + 1 < starts.length; level++) {
    for (let row = starts[level]; row < starts[level + 1]; row++) {
      own.forEach((left, r) =>
        partner.forEach((right, s) => {
          const value = (left?.[row] ?? 1) * (right?.[row] ?? 1);
          const ownPlace = LANES * (r * starts.length + level);
          const partnerPlace = LANES * s * (partnerLevels + 1) + (offsets[row] >>> 3);
          for (let lane = 0; lane < LANES; lane++) visit(value, ownPlace + lane, partnerPlace + lane);
        }),
      );
    }
  }
}

function elementOf({ vectors }: Stack, index: number, lane: number): number[] {
  return vectors.map((vector) => vector[LANES * index + lane]);
}

/** L⁻¹ vector, where the diagonal of L is inverted. */
function solve(factor: readonly number[], vector: readonly number[]): number[] {
  const solved: number[] = [];
  vector.forEach((value, r) => solved.push((value - dot(solved, factor.slice(triangle(r)))) * factor[triangle(r) + r]));
  return solved;
}

/** The Householder reflection that leaves the first column only its first place. `kept` places are written. */
function reflect(columns: readonly Lanes[], places: readonly number[], kept: number): void {
  const mirror = places.map((place) => columns[0][place]);
  const norm = (mirror[0] < 0 ? -1 : 1) * Math.sqrt(dot(mirror, mirror));
  mirror[0] += norm;
  for (const column of columns.slice(1)) {
    const along = places.reduce((total, place, i) => total + mirror[i] * column[place], 0);
    places.forEach((place, i) => (column[place] -= norm ? (mirror[i] * along) / (norm * mirror[0]) : 0));
  }
  places.slice(0, kept).forEach((place, i) => (columns[0][place] = i ? 0 : -norm));
}

export const slopeKernels: SlopeKernels = {
  gatherRows: (table, source, target) =>
    eachEntry(table, (value, own, partner) => (target[own] -= value * source[partner])),

  scatterRows: (table, source, target) =>
    eachEntry(table, (value, own, partner) => (target[partner] -= value * source[own])),

  subtractCross({ pattern: { starts, columns }, width, values }, { own, factor, solved }, size, system, handover) {
    for (let level = 0; level + 1 < starts.length; level++) {
      for (let lane = 0; lane < LANES; lane++) {
        const whitened: number[][] = [];
        for (let entry = starts[level]; entry < starts[level + 1]; entry++) {
          const valueOf = (k: number): number => values[LANES * (entry * width + k) + lane];
          const latest = solve(elementOf(factor, level, lane), Array.from(own, valueOf));
          whitened.push(latest);
          whitened.forEach((other, i) => {
            system[LANES * (triangle(columns[entry]) + columns[starts[level] + i]) + lane] -= dot(latest, other);
          });
          system[LANES * (triangle(size) + columns[entry]) + lane] -= dot(latest, elementOf(solved, level, lane));
          for (let k = 0; handover && k < width; k++) {
            const loading = elementOf(handover.loadings, level, lane).slice(k * own.length);
            handover.values[LANES * (handover.entries[entry] * width + k) + lane] += valueOf(k) - dot(latest, loading);
          }
        }
      }
    }
  },

  compressRuns(bounds, { vectors }) {
    for (let run = 0; run < bounds.length; run += 2) {
      for (let lane = 0; lane < LANES; lane++) {
        const length = bounds[run + 1] - bounds[run];
        const places = Array.from({ length }, (_, i) => LANES * (bounds[run] + i) + lane);
        vectors.forEach((_, c) => reflect(vectors.slice(c), places.slice(c), vectors.length - c));
      }
    }
  },

  sumMarginals(size, cases, repeats, ridge, _scratch, out) {
    out.fill(0);
    repeats.forEach((repeat, index) => {
      for (let lane = 0; lane < LANES; lane++) {
        const element = elementOf(cases, index, lane);
        const factor: number[] = [];
        for (let r = 0; r < size; r++) {
          const row = element.slice(triangle(r), triangle(r + 1));
          row.forEach((_, c) => (row[c] += ridge[LANES * (triangle(r) + c) + lane]));
          const below = solve(factor, row.slice(0, r));
          const pivot = row[r] - dot(below, below);
          factor.push(...below, 1 / Math.sqrt(pivot));
          out[lane] += (1 + repeat) * Math.log(pivot);
        }
        const solved = solve(factor, element.slice(triangle(size)));
        out[LANES + lane] += dot(solved, solved);
      }
    });
  },
};
