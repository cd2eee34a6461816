import type { JSX } from 'preact';
import { client } from '../api.js';
import { count, moment } from '../format.js';
import { Status } from '../parts/states.js';
import { PagedTable } from '../parts/table.js';

export function ModelList(): JSX.Element {
  return (
    <>
      <h1>Named models</h1>
      <section>
        <PagedTable
          label="Named models"
          list={(cursor) => client().listModels({ limit: 20, cursor })}
          empty={
            <>
              A named model serves predictions from one address, and refits on a schedule. Make one with{' '}
              <code>PUT /v1/models/NAME</code>; see the <a href="docs">API</a>.
            </>
          }
          columns={[
            ['Name', ({ name }) => <a href={`#/models/${name}`}>{name}</a>],
            ['Last refit', ({ lastRefit }) => lastRefit && <Status {...lastRefit} />],
            ['Last good refit', ({ lastGoodRefitAt }) => moment(lastGoodRefitAt)],
            ['Next run', ({ nextRunAt }) => moment(nextRunAt)],
            ['Rows', ({ rows }) => count(rows)],
          ]}
        />
      </section>
    </>
  );
}
