// What a page shows while it loads, and when that fails.
import { CrosshatchError, type Fit } from '@crosshatch/client';
import type { ComponentChildren, JSX } from 'preact';
import { apiKey, needsKey, saveApiKey, type Action, type Loading } from '../api.js';

export function Notice({
  tone,
  title,
  children,
}: {
  tone: 'good' | 'warn' | 'bad';
  title?: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {title && <strong>{title} </strong>}
      {children}
    </div>
  );
}

export function Warnings({ warnings }: { warnings: readonly { message: string }[] }): JSX.Element {
  return (
    <>
      {warnings.map(({ message }) => (
        <Notice tone="warn">{message}</Notice>
      ))}
    </>
  );
}

function KeyForm({ retry }: { retry: () => void }): JSX.Element {
  const submit = (event: JSX.TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    saveApiKey((new FormData(event.currentTarget).get('key') as string).trim());
    retry();
  };
  return (
    <Notice tone="warn" title={apiKey() ? 'That key does not allow this.' : 'This service needs an API key.'}>
      <form class="row fields" onSubmit={submit}>
        <label>
          API key
          <input name="key" type="password" required autocomplete="off" />
        </label>
        <button class="primary">Continue</button>
      </form>
    </Notice>
  );
}

export function Failure({ error, retry }: Pick<Action, 'error' | 'retry'>): JSX.Element | null {
  if (!error) return null;
  if (needsKey(error)) return <KeyForm retry={retry} />;
  if (error instanceof CrosshatchError && error.status < 500) return <Notice tone="bad">{error.message}</Notice>;
  return (
    <Notice tone="bad">
      {error instanceof CrosshatchError ? error.message : 'The service cannot be reached.'}{' '}
      <button type="button" onClick={retry}>
        Try again
      </button>
    </Notice>
  );
}

export function Loaded<Value>({
  from,
  children,
}: {
  from: Loading<Value>;
  children: (value: Value) => ComponentChildren;
}): JSX.Element {
  if (from.error) return <Failure error={from.error} retry={from.reload} />;
  return from.value === undefined ? (
    <p class="muted" role="status">
      Loading…
    </p>
  ) : (
    <>{children(from.value)}</>
  );
}

interface StatusProps {
  status: Fit['status'];
  converged?: boolean | null;
  failedChecks?: readonly string[];
}

export function Status({ status, converged, failedChecks = [] }: StatusProps): JSX.Element {
  const doubt = converged === false ? 'not converged' : failedChecks.length ? 'failed a check' : null;
  const tone = status === 'failed' ? 'bad' : status === 'succeeded' && !doubt ? 'good' : 'warn';
  return <span class={`status ${tone}`}>{doubt ?? status}</span>;
}
