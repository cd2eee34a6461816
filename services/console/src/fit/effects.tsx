// A factor's levels: a caterpillar plot and a league table.
import type { Effect, FitResult } from '@crosshatch/client';
import { dot, ruleX, ruleY } from '@observablehq/plot';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useLoad } from '../api.js';
import { count, estimate, range } from '../format.js';
import { ACCENT, Chart } from '../parts/chart.js';
import { Choice } from '../parts/choice.js';
import { Loaded, Warnings } from '../parts/states.js';
import { PagedTable, type Column } from '../parts/table.js';

interface Selection {
  id: string;
  factor: string;
  coefficient: string;
  levels: number;
  /** The standard deviation among the levels, where it is estimated. It sets the digits of a whole column. */
  spread: number | undefined;
  total?: boolean;
}

const MAX_PLOTTED = 300;
const MAX_RANKED = 100_000;

function Caterpillar({ id, factor, coefficient, levels, total }: Selection): JSX.Element {
  const isPartial = levels > MAX_PLOTTED;
  const effects = useLoad(async (signal) => {
    const end = async (sort: 'mean' | '-mean', limit: number): Promise<Effect[]> =>
      (await client().useFit(id).effects(factor, { sort, limit, coefficient, total }, { signal })).items;
    return isPartial
      ? [...(await end('-mean', MAX_PLOTTED / 2)), ...(await end('mean', MAX_PLOTTED / 2)).reverse()]
      : end('-mean', MAX_PLOTTED);
  }, []);
  const place = (_: Effect, index: number): number => (isPartial && index >= MAX_PLOTTED / 2 ? index + 12 : index);
  return (
    <Loaded from={effects}>
      {(items) => (
        <Chart
          label={`Effects of ${factor}, from highest to lowest`}
          options={{
            height: 250,
            marginTop: 28,
            x: {
              ticks: [],
              inset: 12,
              labelArrow: 'none',
              labelAnchor: 'center',
              label: isPartial
                ? `the highest and the lowest ${MAX_PLOTTED / 2} of ${count(levels)}`
                : `all ${levels}, from highest to lowest`,
            },
            y: { grid: true, label: 'effect, with its 90% interval' },
            marks: [
              ruleY([0]),
              ruleX(items, {
                x: place,
                y1: 'q5',
                y2: 'q95',
                stroke: ACCENT,
                strokeOpacity: 0.45,
                strokeWidth: levels > 60 ? 1 : 2,
              }),
              dot(items, { x: place, y: 'mean', fill: ACCENT, r: levels > 60 ? 1.5 : 4, title: 'level' }),
            ],
          }}
        />
      )}
    </Loaded>
  );
}

function League({ id, factor, coefficient, levels, spread, total }: Selection): JSX.Element {
  const [search, setSearch] = useState('');
  const [order, setOrder] = useState('highest first');
  const ranks = levels <= MAX_RANKED;
  const rankColumn: Column<Effect> = [
    'Rank (90%)',
    ({ rankQ5 = 0, rankQ95 = 0 }) => (rankQ5 === rankQ95 ? count(rankQ5) : `${count(rankQ5)} to ${count(rankQ95)}`),
  ];
  const sort = order === 'highest first' ? '-mean' : 'mean';
  return (
    <>
      <div class="row fields">
        <label>
          Search {factor}
          <input type="search" value={search} onInput={(event) => setSearch(event.currentTarget.value)} />
        </label>
        <Choice label="Order" options={['highest first', 'lowest first']} value={order} onChange={setOrder} />
      </div>
      <PagedTable
        key={`${sort} ${search}`}
        label={`League table of ${factor}`}
        list={(cursor, signal) =>
          client()
            .useFit(id)
            .effects(factor, { sort, limit: 10, cursor, search, ranks, coefficient, total }, { signal })
        }
        empty="No level matches."
        columns={[
          [factor, ({ level }) => level],
          ['Effect', ({ mean, sd }) => estimate(mean, spread ?? sd)],
          ['90% interval', ({ q5, q95, sd }) => range(q5, q95, spread ?? sd)],
          ...(ranks ? [rankColumn] : []),
          ['Rows', (effect) => count(effect.count)],
        ]}
      />
    </>
  );
}

const [TOTAL, OWN] = ['with the groups that they lie in', 'within the groups that they lie in'];

/** A nested factor starts with its totals, which is what a league table is taken to show. */
function Levels(selection: Selection): JSX.Element {
  const { id, factor } = selection;
  const first = useLoad((signal) => client().useFit(id).effects(factor, { limit: 1 }, { signal }), []);
  const [kind, setKind] = useState(TOTAL);
  return (
    <Loaded from={first}>
      {({ warnings }) => (
        <>
          {warnings.some(({ code }) => code === 'own_effects') && (
            <div class="row">
              <Choice label="Effects" options={[TOTAL, OWN]} value={kind} onChange={setKind} />
            </div>
          )}
          <Warnings
            warnings={warnings.filter(({ code }) => code === 'adjusted_effects' || code === 'transformed_response')}
          />
          <div key={kind}>
            <Caterpillar {...selection} total={kind === TOTAL} />
            <League {...selection} total={kind === TOTAL} />
          </div>
        </>
      )}
    </Loaded>
  );
}

export function FactorEffects({
  id,
  result: { terms, parameters, varianceShares },
}: {
  id: string;
  result: FitResult;
}): JSX.Element {
  const shareOf = (index: number): number => varianceShares[index]?.mean ?? 0;
  const choices = [...terms.entries()]
    .sort(([left], [right]) => shareOf(right) - shareOf(left))
    .flatMap(([, { name, levels, coefficients }]) =>
      coefficients.map(({ name: coefficient }) => ({
        title: coefficient === 'Intercept' ? name : `${name}: slope of ${coefficient}`,
        id,
        factor: name,
        coefficient,
        levels,
        spread: parameters.find((parameter) => parameter.name === `sd_${name}__${coefficient}`)?.mean,
      })),
    );
  const [title, setTitle] = useState(choices[0]?.title ?? '');
  const chosen = choices.find((choice) => choice.title === title);
  return (
    <section>
      <h2>Who is above and below the average</h2>
      <div class="row">
        <Choice label="Group" options={choices.map((choice) => choice.title)} value={title} onChange={setTitle} />
      </div>
      {chosen && <Levels key={title} {...chosen} />}
    </section>
  );
}
