// Means and their differences, for the labels of one column, and optionally within each label of another.
import type { FitResult, Means } from '@crosshatch/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useLoad } from '../api.js';
import { estimate, percent, range } from '../format.js';
import { Choice } from '../parts/choice.js';
import { Loaded, Warnings } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { Dots, MeansDownloads } from './plots.js';
import { labelOf, level, sentenceOf, unitsOf, type Item, type Units } from './wording.js';

interface Question {
  id: string;
  units: Units;
  column: string;
  within: string | undefined;
  isAdjusted: boolean;
  isPairwise: boolean;
}

const MAX_MEANS = 100;
const MAX_PAIRED_LABELS = 5;
const ADJUSTED = 'adjusted to the same rows';
const UNADJUSTED = 'each over its own rows';
const UNSPLIT = '(all rows)';

function nameOf(at: Item['at']): string {
  return Object.values(at).map(labelOf).join(' · ');
}

function Tables({ units, column, means }: { units: Units; column: string; means: Means }): JSX.Element {
  const { factor } = units;
  const finest = (all: readonly { sd: number }[]): number => Math.min(...all.map(({ sd }) => sd || Infinity));
  const [spread, gap] = [finest(means.items), factor * finest(means.contrasts)];
  return (
    <div class="grid figures">
      <Table
        label="Means"
        items={means.items}
        columns={[
          ['Group', ({ at }) => nameOf(at)],
          ['Mean', ({ median }) => level(units, median, spread)],
          ['90% interval', ({ lower, upper }) => range(factor * lower, factor * upper, factor * spread)],
        ]}
      />
      <Table
        label="Differences"
        items={means.contrasts}
        columns={[
          ['Difference', ({ first, second }) => `${nameOf(first)} less ${labelOf(second[column])}`],
          [factor === 1 ? 'Size' : 'Points', ({ median }) => estimate(factor * median, gap)],
          ['90% interval', ({ lower, upper }) => range(factor * lower, factor * upper, gap)],
          ['Above 0', ({ probabilityPositive }) => percent(probabilityPositive)],
        ]}
      />
    </div>
  );
}

function Answer({ id, units, column, within, isAdjusted, isPairwise }: Question): JSX.Element {
  const split = within === undefined ? [] : [within];
  const request = {
    ...(isAdjusted ? { set: { [column]: [] }, by: split, contrastWithinGroups: true } : { by: [column] }),
    contrast: isPairwise ? ('pairwise' as const) : ('baseline' as const),
    ...units.request,
  };
  const loading = useLoad((signal) => client().useFit(id).means(request, { signal }), []);
  return (
    <Loaded from={loading}>
      {(means) => (
        <figure>
          <Dots units={units} label={`Means by ${column}`} items={means.items} />
          <figcaption>{sentenceOf(units, means, column, within)}</figcaption>
          <Warnings warnings={means.warnings} />
          <Tables units={units} column={column} means={means} />
          <MeansDownloads name={column} means={means} />
        </figure>
      )}
    </Loaded>
  );
}

export function GroupMeans({ id, result }: { id: string; result: FitResult }): JSX.Element {
  const counts = new Map(
    result.inputs.flatMap(({ column, labels }) => {
      const count = labels?.length ?? result.terms.find(({ name }) => name === column)?.levels ?? Infinity;
      return count <= MAX_MEANS ? [[column, count] as const] : [];
    }),
  );
  const columns = [...counts.keys()].sort((left, right) => (counts.get(left) ?? 0) - (counts.get(right) ?? 0));
  const [column, setColumn] = useState(columns[0] ?? '');
  const [kind, setKind] = useState(ADJUSTED);
  const [split, setSplit] = useState(UNSPLIT);
  const count = counts.get(column) ?? 0;
  const isAdjusted = kind === ADJUSTED;
  const splits = columns.filter(
    (other) => isAdjusted && other !== column && count * (counts.get(other) ?? 0) <= MAX_MEANS,
  );
  const within = splits.find((other) => other === split);
  return (
    <section>
      <h2>Means by group</h2>
      {columns.length === 0 ? (
        <p class="muted">This model has no column with {MAX_MEANS} labels or fewer.</p>
      ) : (
        <>
          <p class="muted">
            {isAdjusted
              ? 'Every row is given each label in turn, so the groups differ in nothing else that the model knows.'
              : 'Each group is averaged over the rows that it has, so it may differ because its rows do.'}
          </p>
          <div class="row fields">
            <Choice label="Compare" options={columns} value={column} onChange={setColumn} />
            <Choice label="Means" options={[ADJUSTED, UNADJUSTED]} value={kind} onChange={setKind} />
            {splits.length > 0 && (
              <Choice
                label="Within each"
                options={[UNSPLIT, ...splits]}
                value={within ?? UNSPLIT}
                onChange={setSplit}
              />
            )}
          </div>
          <Answer
            key={JSON.stringify([column, kind, within])}
            {...{ id, column, within, isAdjusted }}
            units={unitsOf(result)}
            isPairwise={count <= MAX_PAIRED_LABELS}
          />
        </>
      )}
    </section>
  );
}
