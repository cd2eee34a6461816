// One user's best items with their intervals, and the neighbours of any of them.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useLoad } from '../api.js';
import { estimate, range } from '../format.js';
import { Intervals } from '../parts/intervals.js';
import { Loaded, Notice, Warnings } from '../parts/states.js';
import { Table } from '../parts/table.js';

export type Row = Record<string, string>;

interface Subject {
  id: string;
  /** The factor that is ranked. */
  factor: string;
}

function Neighbours({ id, factor, level }: Subject & { level: string }): JSX.Element {
  const loading = useLoad((signal) => client().useFit(id).similar({ factor, level }, { signal }), []);
  return (
    <section>
      <h2>Most like {level}</h2>
      <p class="muted">A similarity of 1 means that the same people like both, and −1 that they are opposites.</p>
      <Loaded from={loading}>
        {({ items }) => (
          <Table
            label="Neighbours"
            items={items}
            columns={[
              [factor, (item) => item.level],
              ['Similarity', ({ similarity }) => similarity.toFixed(2)],
            ]}
          />
        )}
      </Loaded>
    </section>
  );
}

interface Props extends Subject {
  /** The factor of the user. */
  owner: string;
  context: Row;
  history: Row[];
  hasNeighbours: boolean;
}

export function TopItems({ id, factor, owner, context, history, hasNeighbours }: Props): JSX.Element {
  const [chosen, setChosen] = useState<string>();
  const loading = useLoad(
    async (signal) => {
      const fit = client().useFit(id);
      const { items, warnings } = await fit.rank({ factor, context, history, excludeSeen: owner }, { signal });
      const rows = items.map(({ level }) => ({ ...context, [factor]: level }));
      const { predictions } = await fit.predict({ rows, history }, { signal });
      return {
        items: predictions.map((own, place) => ({ ...own, name: items[place]?.level ?? '', centre: own.mean })),
        warnings: warnings.filter(({ code }) => code !== 'nothing_excluded'),
      };
    },
    [context, history],
  );
  const nameOf = ({ name }: { name: string }): JSX.Element | string =>
    hasNeighbours ? <button onClick={() => setChosen(name)}>{name}</button> : name;
  return (
    <>
      <section>
        <h2>Best for {context[owner]}</h2>
        <p class="muted">
          Of those that they have not rated, with 90% intervals.{hasNeighbours && ' Choose one to see what is like it.'}
        </p>
        <Loaded from={loading}>
          {({ items, warnings }) =>
            items.length === 0 ? (
              <p>Nothing is left to rank.</p>
            ) : (
              <>
                {items[0]?.newLevels.includes(owner) && (
                  <Notice tone="warn">
                    The fit has not seen this {owner}. Add a rating to make the list their own.
                  </Notice>
                )}
                <Warnings warnings={warnings} />
                <div class="grid figures">
                  <Table
                    label="Top items"
                    items={items}
                    columns={[
                      [factor, nameOf],
                      ['Expected', ({ mean, sd }) => estimate(mean, sd)],
                      ['90% interval', ({ lower, upper, sd }) => range(lower, upper, sd)],
                    ]}
                  />
                  <Intervals label="Their intervals" axis="Expected response" rows={items} />
                </div>
              </>
            )
          }
        </Loaded>
      </section>
      {chosen !== undefined && <Neighbours key={chosen} id={id} factor={factor} level={chosen} />}
    </>
  );
}
