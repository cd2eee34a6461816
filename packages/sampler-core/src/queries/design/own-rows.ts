// The rows that a fit was made from, read again just as it read them.
import { readFrame, type Frame } from '../../model/frame.js';
import type { ResolvedModel } from '../../model/model.js';
import { specify, type Specification } from '../../model/specification.js';
import type { Table } from '../../model/table.js';
import type { JointDraws } from '../joint-draws.js';
import { levelCount } from '../label-index.js';
import type { RowValues } from './row-design.js';

export interface OwnRows {
  specification: Specification;
  frame: Frame;
}

export function readOwnRows(model: ResolvedModel, table: Table): OwnRows {
  const specification = specify(model, table.columnNames);
  return { specification, frame: readFrame(table, specification, []) };
}

export function ownValues(fit: JointDraws, { rows, encoding, covariateValues, factors }: Frame): RowValues {
  const labelsIn = ({ covariates }: JointDraws['encoding']): string =>
    JSON.stringify(covariates.map(({ labels }) => labels));
  const hasSameLevels = factors.every(({ labels }, index) => labels.length === levelCount(fit.factors[index].labels));
  if (!hasSameLevels || labelsIn(encoding) !== labelsIn(fit.encoding))
    throw new Error('The table is not the one that the fit was made from');
  return { rows, covariates: covariateValues, levelsOf: (factor) => ({ codes: factors[factor].codes, unseen: [] }) };
}
