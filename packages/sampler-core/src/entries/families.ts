// For the contract, the command and the console: what each family is called, and what it takes.
import type { FamilyField } from '../families/family.js';
import { FAMILIES as DECLARED, type FamilyName } from '../families/index.js';

export interface FamilyOutline {
  name: FamilyName;
  suits: string;
  /** The first is the default. */
  links: string[];
  field: FamilyField | null;
}

/** The first is the default. */
export const FAMILIES: readonly FamilyOutline[] = DECLARED.map(({ name, suits, likelihoods, field }) => ({
  name,
  suits,
  links: Object.keys(likelihoods),
  field,
}));
