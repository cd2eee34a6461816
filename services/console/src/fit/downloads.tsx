import type { Fit, FitResult } from '@crosshatch/client';
import type { JSX } from 'preact';
import { apiKey, client, SERVICE_URL, useAction } from '../api.js';
import { Failure } from '../parts/states.js';
import { save } from '../parts/download.js';

function curlLine({ dataset, model, sampler }: Fit): string {
  const body = JSON.stringify({ dataset, model, sampler }).replaceAll("'", "'\\''");
  return `curl ${SERVICE_URL}/v1/fits -H 'Prefer: wait=600'${apiKey() ? ' -H "Authorization: Bearer $CROSSHATCH_API_KEY"' : ''} -d '${body}'`;
}

export function Downloads({ fit, result }: { fit: Fit; result: FitResult }): JSX.Element {
  const action = useAction();
  const saveCsv = (name: string, factor?: string): void =>
    action.run(async () => save(`${name}.csv`, await client().useFit(fit.id).csv(factor)));
  return (
    <section>
      <h2>Take it with you</h2>
      <div class="row">
        {result.terms.map(({ name }) => (
          <button disabled={action.isBusy} onClick={() => saveCsv(`effects-${name}`, name)}>
            Effects of {name} (CSV)
          </button>
        ))}
        <button disabled={action.isBusy} onClick={() => saveCsv('draws')}>
          Draws (CSV)
        </button>
        <button onClick={() => save('fit.json', new Blob([JSON.stringify(fit, null, 2)]))}>Result (JSON)</button>
      </div>
      <Failure {...action} />
      <p class="muted">To repeat this fit{fit.startedFrom && ', from a fresh start'}:</p>
      <pre tabIndex={0}>{curlLine(fit)}</pre>
    </section>
  );
}
