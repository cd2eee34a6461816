// Labels in a hash table made of shared arrays, which a Map cannot be.
import { sharedArray } from './shared-arrays.js';

export interface LabelIndex {
  /** The UTF-16 units of all labels, and where each label starts. */
  units: Uint16Array;
  starts: Int32Array;
  /** A level plus 1, or 0 for an empty slot. */
  slots: Int32Array;
}

/** FNV-1a, with a final mix so that the low bits depend on all of the text. */
export function hashText(text: string, seed = 0x811c9dc5): number {
  let hash = seed;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}

export function indexLabels(labels: readonly string[]): LabelIndex {
  const starts = sharedArray(Int32Array, labels.length + 1);
  labels.forEach((label, level) => (starts[level + 1] = starts[level] + label.length));
  const units = sharedArray(Uint16Array, starts[labels.length]);
  const slots = sharedArray(Int32Array, 2 ** Math.ceil(Math.log2(2 * labels.length)));
  labels.forEach((label, level) => {
    for (let i = 0; i < label.length; i++) units[starts[level] + i] = label.charCodeAt(i);
    let slot = hashText(label) & (slots.length - 1);
    while (slots[slot]) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = level + 1;
  });
  return { units, starts, slots };
}

/** −1 if there is no such label. */
export function findLevel({ units, starts, slots }: LabelIndex, label: string): number {
  for (let slot = hashText(label) & (slots.length - 1); slots[slot]; slot = (slot + 1) & (slots.length - 1)) {
    const level = slots[slot] - 1;
    if (starts[level + 1] - starts[level] !== label.length) continue;
    let matched = 0;
    while (matched < label.length && units[starts[level] + matched] === label.charCodeAt(matched)) matched++;
    if (matched === label.length) return level;
  }
  return -1;
}

export function labelOf({ units, starts }: LabelIndex, level: number): string {
  let label = '';
  for (let i = starts[level]; i < starts[level + 1]; i++) label += String.fromCharCode(units[i]);
  return label;
}

export function levelCount({ starts }: LabelIndex): number {
  return starts.length - 1;
}
