// An interaction's coefficients that the rows say nothing about are left out, as lme4 does.
import type { Warning } from '../messages/errors.js';
import { listed } from '../messages/text.js';
import { computationOf, type Coefficient, type EmptyCell } from './covariates/encoding.js';
import type { FixedDesign } from './covariates/fixed-design.js';
import type { Frame } from './frame.js';

/** Whether it belongs to an interaction with labels. Any other coefficient that is redundant is the formula's fault. */
export function isOfCell({ parts }: Coefficient): boolean {
  return parts.length > 1 && parts.some(({ label }) => label !== null);
}

/** The combinations of a term's labels that no row has. */
function absentCells({ encoding, covariateValues, rows }: Frame, { parts }: Coefficient): string[] {
  let names = [''];
  const cells = new Int32Array(rows);
  for (const { covariate } of parts) {
    const { labels } = encoding.covariates[covariate];
    const { text } = computationOf(encoding.covariates[covariate]);
    if (!labels) continue;
    for (let row = 0; row < rows; row++) cells[row] = cells[row] * labels.length + covariateValues[covariate][row];
    names = names.flatMap((name) => labels.map((label) => `${name}${name && ' with '}${text} "${label}"`));
  }
  const present = new Set(cells);
  return names.filter((_, cell) => !present.has(cell));
}

/** The frame without the coefficients that `design` has dropped. */
export function withoutEmptyCells(frame: Frame, { dropped }: FixedDesign, warnings: Warning[]): Frame {
  if (dropped.size === 0) return frame;
  const isKept = ({ name }: Coefficient): boolean => !dropped.has(name);
  for (const term of frame.fixedTerms.filter((own) => !own.every(isKept))) {
    const absent = absentCells(frame, term[0]);
    const names = listed(term.filter((own) => !isKept(own)).map(({ name }) => `b_${name}`));
    const cause = absent.length ? `No row has ${listed(absent)}` : 'Some labels have too few different rows';
    const message = `${cause}, so the model leaves out ${names}, which the data say nothing about. Questions that depend on that are refused.`;
    warnings.push({ code: 'empty_cell', message });
  }
  const fixed = frame.encoding.fixed.filter(isKept);
  const emptyCells = frame.encoding.fixed.flatMap((coefficient): EmptyCell[] => {
    const sum = dropped
      .get(coefficient.name)
      ?.map(({ name, weight }) => ({ fixed: fixed.findIndex((own) => own.name === name), weight }));
    return sum ? [{ coefficient, sum }] : [];
  });
  return {
    ...frame,
    encoding: { ...frame.encoding, fixed, emptyCells },
    fixedTerms: frame.fixedTerms.map((term) => term.filter(isKept)).filter((term) => term.length > 0),
  };
}
