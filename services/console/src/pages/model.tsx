// A named model: what it serves, when it runs next, and its versions.
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { client, useAction, useLoad } from '../api.js';
import { count, formulaOfFit, moment } from '../format.js';
import { Failure, Loaded, Notice, Status } from '../parts/states.js';
import { PagedTable } from '../parts/table.js';

const REFRESH_MILLISECONDS = 2000;

export function ModelPage({ name }: { name: string }): JSX.Element {
  const loading = useLoad(() => client().getModel(name), [name]);
  const action = useAction();
  const change = (work: () => Promise<unknown>): void => action.run(() => work().then(loading.reload));
  useEffect(() => {
    const timer = loading.value && setTimeout(loading.reload, REFRESH_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [loading.value]);

  return (
    <Loaded from={loading}>
      {(model) => (
        <>
          <h1>{model.name}</h1>
          <p class="muted">
            <code>{formulaOfFit(model)}</code>, {count(model.rows)} rows
          </p>
          <section>
            {model.currentFit === null && <Notice tone="warn" title="No version is being served yet." />}
            {model.lastRefit?.reason && (
              <Notice tone="warn" title={`Version ${model.lastRefit.version} was not promoted.`}>
                {model.lastRefit.reason}
              </Notice>
            )}
            <p>
              {model.schedule ? (
                <>
                  Next run: {moment(model.nextRunAt)}, your time. The schedule is <code>{model.schedule.cron}</code> in{' '}
                  {model.schedule.timezone}.
                </>
              ) : (
                'It has no schedule.'
              )}
            </p>
            <div class="row">
              <button disabled={action.isBusy} onClick={() => change(() => client().refit(name))}>
                Refit now
              </button>
              {model.pinned && (
                <button
                  disabled={action.isBusy}
                  onClick={() => change(() => client().setCurrent(name, { pinned: false }))}
                >
                  Unpin, so that refits take over again
                </button>
              )}
            </div>
            <Failure {...action} />
          </section>
          <section>
            <h2>Versions</h2>
            <PagedTable
              label="Versions"
              revision={model}
              list={(cursor) => client().listVersions(name, { limit: 20, cursor })}
              empty="There are no versions."
              columns={[
                ['Version', ({ version, fit }) => <a href={`#/fits/${fit}`}>Version {version}</a>],
                ['Status', (version) => <Status {...version} />],
                [
                  'Serving',
                  ({ current, status, version }) =>
                    current ? (
                      <strong>{model.pinned ? 'current, pinned' : 'current'}</strong>
                    ) : (
                      status === 'succeeded' && (
                        <button
                          disabled={action.isBusy}
                          onClick={() => change(() => client().setCurrent(name, { version }))}
                        >
                          Serve version {version}
                        </button>
                      )
                    ),
                ],
                ['Ended', ({ finishedAt }) => moment(finishedAt)],
                ['Started by', ({ trigger }) => trigger],
              ]}
            />
          </section>
        </>
      )}
    </Loaded>
  );
}
