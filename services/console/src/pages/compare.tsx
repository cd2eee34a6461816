// Chooses the fits to compare.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useAction } from '../api.js';
import { count, formulaOfFit, moment } from '../format.js';
import { Failure, Status } from '../parts/states.js';
import { PagedTable } from '../parts/table.js';

export function ChooseFits({ first }: { first: string }): JSX.Element {
  const [chosen, setChosen] = useState(first ? [first] : []);
  const action = useAction();
  const toggle = (id: string): void =>
    setChosen(chosen.includes(id) ? chosen.filter((other) => other !== id) : [...chosen, id]);
  const start = (): void =>
    action.run(
      async () => (location.hash = `#/comparisons/${(await client().startCrossValidation({ fits: chosen })).id}`),
    );
  return (
    <>
      <h1>Compare fits</h1>
      <section>
        <p class="muted">Choose fits of the same rows, to see which best predicts a row that it has not seen.</p>
        <div class="row">
          <button class="primary" disabled={chosen.length < 2 || action.isBusy} onClick={start}>
            Compare
          </button>
          <span class="muted">{chosen.length} chosen</span>
        </div>
        <Failure {...action} />
        <PagedTable
          label="Fits to compare"
          list={(cursor) => client().listFits({ limit: 20, cursor })}
          empty="There are no fits yet."
          columns={[
            [
              'Model',
              (fit) => (
                <label class="tick">
                  <input
                    type="checkbox"
                    checked={chosen.includes(fit.id)}
                    disabled={!fit.result}
                    onChange={() => toggle(fit.id)}
                  />
                  {formulaOfFit(fit)}
                </label>
              ),
            ],
            [
              'Family',
              ({ result, status }) =>
                result?.converged ? result.model.family : <Status status={status} converged={result?.converged} />,
            ],
            ['Rows', ({ result }) => count(result?.rowsUsed ?? null)],
            ['Started', ({ createdAt }) => moment(createdAt)],
          ]}
        />
      </section>
    </>
  );
}
