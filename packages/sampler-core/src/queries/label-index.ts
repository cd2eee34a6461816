// Labels in a hash table made of shared arrays, which a Map cannot be.
import { labelKey } from '../spelling/labels.js';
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

/** What all spellings of a level's label have in common. That of an interaction has a part for each column. */
export function levelKey(label: string): string {
  return label.includes(':') ? label.replace(/[^:]+/g, (part) => labelKey(part)) : labelKey(label);
}

export function indexLabels(labels: readonly string[]): LabelIndex {
  const starts = sharedArray(Int32Array, labels.length + 1);
  labels.forEach((label, level) => (starts[level + 1] = starts[level] + label.length));
  const units = sharedArray(Uint16Array, starts[labels.length]);
  const slots = sharedArray(Int32Array, 2 ** Math.ceil(Math.log2(2 * labels.length)));
  labels.forEach((label, level) => {
    for (let i = 0; i < label.length; i++) units[starts[level] + i] = label.charCodeAt(i);
    let slot = hashText(levelKey(label)) & (slots.length - 1);
    while (slots[slot]) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = level + 1;
  });
  return { units, starts, slots };
}

function isSpelled({ units, starts }: LabelIndex, level: number, label: string): boolean {
  if (starts[level + 1] - starts[level] !== label.length) return false;
  for (let i = 0; i < label.length; i++) if (units[starts[level] + i] !== label.charCodeAt(i)) return false;
  return true;
}

/** The level with that very label, since an older fit may have both 7 and 7.0; or else with another spelling; or −1. */
export function findLevel(index: LabelIndex, label: string): number {
  const { slots } = index;
  const key = levelKey(label);
  const home = hashText(key) & (slots.length - 1);
  for (let slot = home; slots[slot]; slot = (slot + 1) & (slots.length - 1))
    if (isSpelled(index, slots[slot] - 1, label)) return slots[slot] - 1;
  for (let slot = home; slots[slot]; slot = (slot + 1) & (slots.length - 1))
    if (levelKey(labelOf(index, slots[slot] - 1)) === key) return slots[slot] - 1;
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
