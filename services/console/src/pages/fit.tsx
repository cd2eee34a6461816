// A fit: its progress while it runs, and then everything about its result.
import type { Fit } from '@crosshatch/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, useAction, useLoad } from '../api.js';
import { ChainPlots } from '../fit/chains.js';
import { Checks } from '../fit/checks.js';
import { Downloads } from '../fit/downloads.js';
import { FactorEffects } from '../fit/effects.js';
import { Parameters, Verdict } from '../fit/overview.js';
import { PredictionForm } from '../fit/prediction.js';
import { ReplicationCheck } from '../fit/replication.js';
import { formulaOfFit, moment, percent } from '../format.js';
import { Failure, Loaded, Notice } from '../parts/states.js';
import { plainFactors } from './recommend.js';

function Running({ fit: { id, progress } }: { fit: Fit }): JSX.Element {
  const action = useAction();
  return (
    <section>
      <h2>{progress.phase === 'queued' ? 'Waiting for a worker' : 'Fitting'}</h2>
      <progress aria-label="Progress" value={progress.fraction} />
      <div class="row">
        <span role="status">
          {progress.phase}, {percent(progress.fraction)}
          {progress.secondsLeft ? `, about ${Math.ceil(progress.secondsLeft)} s left` : ''}
        </span>
        <button disabled={action.isBusy} onClick={() => action.run(() => client().cancelFit(id))}>
          Cancel
        </button>
      </div>
      <Failure {...action} />
    </section>
  );
}

function Outcome({ fit }: { fit: Fit }): JSX.Element {
  const { id, result, error, finishedAt } = fit;
  if (finishedAt === null) return <Running fit={fit} />;
  if (!result)
    return (
      <section>
        <Notice tone={error ? 'bad' : 'warn'} title={error ? 'The fit failed.' : 'The fit was canceled.'}>
          {error?.detail}
        </Notice>
      </section>
    );
  return (
    <>
      <Verdict result={result} />
      <Parameters result={result} />
      {result.terms.length > 0 && <FactorEffects id={id} result={result} />}
      <ChainPlots id={id} result={result} />
      <Checks result={result} />
      <ReplicationCheck id={id} />
      <PredictionForm id={id} result={result} />
      <Downloads fit={fit} result={result} />
    </>
  );
}

export function FitPage({ id }: { id: string }): JSX.Element {
  const [latest, setLatest] = useState<Fit>();
  const following = useLoad(
    async (signal) => {
      setLatest(await client().getFit(id, { signal }));
      return client().waitForFit(id, {
        signal,
        onProgress: (fit) => setLatest((shown) => (shown?.finishedAt ? shown : fit)),
      });
    },
    [id],
  );
  return (
    <Loaded from={{ ...following, value: latest }}>
      {(fit) => (
        <>
          <h1>
            <code>{formulaOfFit(fit)}</code>
          </h1>
          <p class="muted">
            {moment(fit.createdAt)}
            {fit.namedModel && (
              <>
                , a version of <a href={`#/models/${fit.namedModel}`}>{fit.namedModel}</a>
              </>
            )}
          </p>
          {fit.result && (
            <p class="row">
              <a href={`#/means/${id}`}>Effects and means</a>
              <a href={`#/compare/${id}`}>Compare with other fits</a>
              {plainFactors(fit.result).length > 1 && <a href={`#/recommend/${id}`}>Recommendations</a>}
            </p>
          )}
          <Outcome fit={fit} />
        </>
      )}
    </Loaded>
  );
}
