// What a fit says in the response's own units.
import type { JSX } from 'preact';
import { client, useLoad } from '../api.js';
import { formulaOfFit } from '../format.js';
import { CovariateEffects } from '../means/covariates.js';
import { GroupMeans } from '../means/groups.js';
import { Loaded, Notice } from '../parts/states.js';

export function MeansPage({ id }: { id: string }): JSX.Element {
  const loading = useLoad((signal) => client().waitForFit(id, { signal }), [id]);
  return (
    <Loaded from={loading}>
      {({ result, ...fit }) => (
        <>
          <h1>Effects and means</h1>
          <p>
            <a href={`#/fits/${id}`}>
              <code>{formulaOfFit(fit)}</code>
            </a>
          </p>
          {!result?.converged && (
            <Notice tone="bad">
              {result ? 'The fit did not converge, so do not rely on these numbers.' : 'The fit has no result.'}
            </Notice>
          )}
          {result && <CovariateEffects id={id} result={result} />}
          {result && <GroupMeans id={id} result={result} />}
        </>
      )}
    </Loaded>
  );
}
