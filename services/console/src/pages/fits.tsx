import type { JSX } from 'preact';
import { client } from '../api.js';
import { count, formulaOfFit, moment, failedChecks } from '../format.js';
import { Status } from '../parts/states.js';
import { PagedTable } from '../parts/table.js';

export function FitList(): JSX.Element {
  return (
    <>
      <h1>Fits</h1>
      <section>
        <PagedTable
          label="Fits"
          list={(cursor) => client().listFits({ limit: 20, cursor })}
          empty={
            <>
              There are no fits yet. <a href="#/">Start one.</a>
            </>
          }
          columns={[
            [
              'Model',
              (fit) => (
                <a class="formula" href={`#/fits/${fit.id}`}>
                  {formulaOfFit(fit)}
                </a>
              ),
            ],
            [
              'Status',
              ({ status, result }) => (
                <Status status={status} converged={result?.converged} failedChecks={failedChecks(result)} />
              ),
            ],
            ['Rows', ({ result }) => count(result?.rowsUsed ?? null)],
            ['Started', ({ createdAt }) => moment(createdAt)],
          ]}
        />
      </section>
    </>
  );
}
